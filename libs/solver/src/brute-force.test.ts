import { compareVersions, parseVersion } from '@kerf/constraint';
import { type ProjectTraits, type RandomManifest, type RandomProject, randomProject } from '@kerf/harness';
import { describe, expect, test } from 'vitest';
import { forkFor } from './forks/choices';
import { PackageSet } from './reach/package-set';
import { solve } from './solve';
import { allSolutions, isSolution } from './testing/brute-force';
import { namesIn, outcomeOf, packageOf, picks, providerOf } from './testing/in-memory';

const PROJECTS = 150;
const FIRST_SEED = Number(process.env['TEST_SEED'] ?? 1) * PROJECTS;

/** Gives how many of the projects had a solution. */
async function checkProjects(traits: Partial<ProjectTraits>): Promise<number> {
  let solved = 0;
  for (let seed = FIRST_SEED; seed < FIRST_SEED + PROJECTS; seed++) {
    const project = randomProject(seed, { names: 4, versions: 3, ...traits });
    if (await check(project, `seed ${seed}`, !traits.standIns)) solved += 1;
  }
  return solved;
}

async function check(project: RandomProject, label: string, isExact: boolean): Promise<boolean> {
  const root = packageOf(project.root);
  const outcome = await outcomeOf(solve({ roots: [root] }, providerOf(project.packages)));
  if (!('forks' in outcome)) {
    expect(outcome.exitCode, label).toBe(2);
    expect(allSolutions(project), label).toEqual([]);
    expect([outcome.message, ...(outcome.details ?? [])].join('\n'), label).toContain(root.name);
    return false;
  }
  const [{ packages }] = outcome.forks;
  const chosen = packages.map(({ manifest }) => manifest.json as RandomManifest);
  expect(isSolution(project.root, chosen, 'lenient'), label).toBe(true);

  const reach = new PackageSet(packages).reach({ root, dev: true, features: [...root.manifest.features.keys()] });
  expect([...reach.unmet, ...reach.featureFaults], label).toEqual([]);
  expect(new PackageSet(packages).reach({ root, dev: false, features: [] }).unmet, label).toEqual([]);
  if (!isExact) return true;
  expect(reach.packages.size, label).toBe(packages.length);

  // What is required first has the newest version that any solution has.
  const [first] = root.manifest.require.keys();
  const versionIn = (solution: RandomManifest[]) => parseVersion(solution.find(({ name }) => name === first)!.version);
  expect(versionIn(chosen), label).toEqual(allSolutions(project).map(versionIn).sort(compareVersions).at(-1));

  const offline = providerOf([]);
  const again = solve({ roots: [root], locked: packages, update: { kind: 'misfits' } }, offline);
  expect(await picks(again), label).toEqual(namesIn({ packages }));
  expect(offline.asked, label).toEqual([]);
  return true;
}

describe('on random repositories the solver agrees with brute force', () => {
  test.each([
    ['requirements and conflicts', {}],
    ['replace and provide', { standIns: true }],
    ['features', { features: true }],
    ['all of these', { features: true, standIns: true }],
  ])('with %s', async (_, traits) => {
    const solved = await checkProjects(traits);
    // Both answers have to be common, or the comparison shows little.
    expect(solved).toBeGreaterThan(PROJECTS * 0.15);
    expect(solved).toBeLessThan(PROJECTS * 0.85);
  });

  test('with own features that exclude each other', async () => {
    let forked = 0;
    for (let seed = FIRST_SEED; seed < FIRST_SEED + PROJECTS; seed++) {
      const { root: plain, packages } = randomProject(seed, { names: 4, versions: 4 });
      const [x, y, z] = [1, 2, 3].map((step) => packages[(seed * step) % packages.length]!);
      const feature = {
        x: { require: { [x!.name]: x!.version }, excludes: ['y'] },
        y: { require: { [x!.name]: `!=${x!.version}`, ...y!.require } },
        z: { require: { [z!.name]: '*' } },
      };
      const choices = (['x', 'y'] as const).map((rival) => ({
        ...plain,
        feature: { [rival]: feature[rival], z: feature.z },
      }));
      const roots = [packageOf({ ...plain, feature })];
      const outcome = await outcomeOf(solve({ roots }, providerOf(packages)));
      const isSolvable = choices.every((root) => allSolutions({ root, packages }).length > 0);
      expect('forks' in outcome, `seed ${seed}`).toBe(isSolvable);
      if (!('forks' in outcome)) continue;
      forked += 1;
      const locked = [...new Set(outcome.forks.flatMap((fork) => fork.packages))];
      const again = await solve({ roots, locked, update: { kind: 'misfits' } }, providerOf(packages));
      expect(again.forks.map(namesIn), `seed ${seed}`).toEqual(outcome.forks.map(namesIn));
      for (const root of choices) {
        const features = Object.keys(root.feature);
        const fork = new PackageSet(forkFor(outcome.forks, root.name, features)!.packages);
        const { packages: installed } = fork.reach({ root: roots[0]!, dev: true, features });
        const chosen = [...installed.values()].map(({ manifest }) => manifest.json as RandomManifest);
        expect(isSolution(root, chosen, 'strict'), `seed ${seed}`).toBe(true);
      }
    }
    expect(forked).toBeGreaterThan(PROJECTS * 0.1);
  });
});
