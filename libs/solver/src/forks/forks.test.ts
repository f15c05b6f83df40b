import { randomProject } from '@kerf/harness';
import { expect, test } from 'vitest';
import { PackageSet } from '../reach/package-set';
import { solve } from '../solve';
import { outcomeOf, packageOf, providerOf } from '../testing/in-memory';
import { defaultFeatureChoice, forkFor } from './choices';

const WORKSPACES = 200;
const FIRST_SEED = Number(process.env['TEST_SEED'] ?? 1) * WORKSPACES;

/** Three members whose features exclude each other, pin outside packages, and are asked for by siblings. */
function randomWorkspace(seed: number) {
  const { packages } = randomProject(seed, { names: 5, versions: 5 });
  const pick = (step: number) => packages[(seed * 7 + step * step * (seed % 11)) % packages.length]!;
  const pin = (step: number) => ({ [pick(step).name]: `${(seed + step) % 2 ? '<=' : '>'}${pick(step).version}` });
  const roots = [0, 1, 2].map((index) => {
    const sibling = `acme/member${(index + 1) % 3}`;
    const use = (seed >> (2 * index)) % 4;
    const request = { require: { [sibling]: '*' }, 'require-feature': { [sibling]: [use % 2 ? 'x' : 'y'] } };
    const x = { require: { ...pin(index), ...(use === 3 && request.require) }, excludes: ['y'] };
    return packageOf({
      name: `acme/member${index}`,
      ...(use > 0 && use < 3 && index < 2 && request),
      feature: { x: use === 3 ? { ...request, ...x } : x, y: { require: pin(index + 1) } },
    });
  });
  return { roots, packages };
}

test("in random workspaces, each choice of a member's features has a resolution that meets all its links", async () => {
  let divided = 0;
  for (let seed = FIRST_SEED; seed < FIRST_SEED + WORKSPACES; seed++) {
    const { roots, packages } = randomWorkspace(seed);
    const outcome = await outcomeOf(solve({ roots }, providerOf(packages)));
    if (!('forks' in outcome)) {
      expect(outcome.exitCode, `seed ${seed}`).toBe(2);
      continue;
    }
    if (outcome.forks.length > 1) divided += 1;
    for (const root of roots) {
      for (const features of [[], defaultFeatureChoice(root.manifest), ['y']]) {
        const fork = forkFor(outcome.forks, root.name, features);
        expect(fork, `seed ${seed}`).toBeDefined();
        const reach = new PackageSet([...fork!.packages, ...roots]).reach({ root, dev: true, features });
        expect([...reach.unmet, ...reach.featureFaults], `seed ${seed}`).toEqual([]);
      }
    }
  }
  expect(divided).toBeGreaterThan(WORKSPACES * 0.05);
});
