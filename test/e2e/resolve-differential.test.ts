import { cpSync } from 'node:fs';
import { KerfError } from '@kerf/diagnostics';
import {
  isolatedEnvironment,
  lacks,
  type ProjectTraits,
  RANDOM_PROJECT_PHP,
  randomProject,
  readJson,
  run,
  tempDirectory,
  writeFiles,
} from '@kerf/harness';
import { applyLock, openProject, planUpdate, type UpdateOptions } from '@kerf/lock';
import { describe, expect, test } from 'vitest';

/** For a larger run, set DIFFERENTIAL_PROJECTS, and TEST_SEED for other projects. */
const PROJECTS = Number(process.env['DIFFERENTIAL_PROJECTS'] ?? 8);
const FIRST_SEED = Number(process.env['TEST_SEED'] ?? 1) * 10_000;

interface Update {
  args: string[];
  options: UpdateOptions;
}

type Verdict = 'same versions' | 'other versions' | 'no solution';

const FULL: Update = { args: [], options: {} };
const LOWEST: Update = { args: ['--prefer-lowest'], options: { preferLowest: true } };

// Composer's optimizer can drop the only version that fits two constraints, if one of them has `!=`.
const composer = (cwd: string, ...args: string[]) =>
  run(cwd, 'composer', args, { env: { COMPOSER_POOL_OPTIMIZER: '0' } });

function writeProject(seed: number, traits: Partial<ProjectTraits>): string {
  const { root, packages } = randomProject(seed, { names: 6, versions: 5, ...traits });
  const repository = { type: 'package', package: packages.map((one) => ({ ...one, type: 'metapackage' })) };
  const config = { platform: { php: RANDOM_PROJECT_PHP } };
  return writeFiles(tempDirectory(), {
    'composer.json': { ...root, config, repositories: [repository, { 'packagist.org': false }] },
  });
}

function versionsIn(cwd: string): string {
  const lock = readJson(cwd, 'composer.lock');
  const names = (section: { name: string; version: string }[]) => section.map((one) => `${one.name} ${one.version}`);
  return JSON.stringify([names(lock['packages']), names(lock['packages-dev'])]);
}

/** Whether there was a solution. */
async function kerfUpdate(cwd: string, { options }: Update): Promise<boolean> {
  try {
    await applyLock(await planUpdate(await openProject({ cwd, env: isolatedEnvironment() }), options));
    return true;
  } catch (error) {
    if (error instanceof KerfError && error.exitCode === 2) return false;
    throw error;
  }
}

/** Locks the lowest versions, and names one of them to update, alone or with -w or -W. */
async function partialUpdate(cwd: string, seed: number): Promise<Update> {
  const [first] = (await kerfUpdate(cwd, LOWEST)) ? readJson(cwd, 'composer.lock').packages : [];
  if (!first) return FULL;
  const dependencies = ([undefined, 'non-root', 'all'] as const)[seed % 3];
  const flags = dependencies ? [dependencies === 'all' ? '-W' : '-w'] : [];
  return { args: [first.name, ...flags], options: { packages: [first.name], dependencies } };
}

async function expectAccepted(ours: string, theirs: string, flags: string[], label: string): Promise<void> {
  const install = (cwd: string) => composer(cwd, 'install', '--dry-run', ...flags);
  const { exitCode, stderr } = await install(ours);
  expect(stderr, label).not.toContain('not up to date');
  // Composer 2.5 refuses its own lock too where the root provides what it requires.
  if (exitCode !== 0) expect(exitCode, `${label}\n${stderr}`).toBe((await install(theirs)).exitCode);
}

async function compare(cwd: string, update: Update, label: string): Promise<Verdict> {
  const theirs = tempDirectory();
  cpSync(cwd, theirs, { recursive: true });
  const answer = await composer(theirs, 'update', '--no-install', ...update.args);
  const isSolved = await kerfUpdate(cwd, update);
  expect(answer.exitCode, `${label}\n${answer.stderr}`).toBe(isSolved ? 0 : 2);
  if (!isSolved) return 'no solution';
  await expectAccepted(cwd, theirs, [], label);
  if (versionsIn(cwd) === versionsIn(theirs)) return 'same versions';
  await expectAccepted(cwd, theirs, ['--no-dev'], label);
  return 'other versions';
}

describe.skipIf(lacks('composer'))(
  'on random repositories kerf and Composer agree',
  { timeout: PROJECTS * 20_000 },
  () => {
    const all = { standIns: true, unstable: true };

    test.for<[string, Partial<ProjectTraits>, Update | undefined]>([
      ['stable versions', {}, FULL],
      ['branches, aliases, replace and provide', all, FULL],
      ['--prefer-lowest', all, LOWEST],
      ['partial updates', all, undefined],
    ])('%s', async ([, traits, update], { annotate }) => {
      const seeds: Record<Verdict, number[]> = { 'same versions': [], 'other versions': [], 'no solution': [] };
      for (let seed = FIRST_SEED; seed < FIRST_SEED + PROJECTS; seed++) {
        const cwd = writeProject(seed, traits);
        seeds[await compare(cwd, update ?? (await partialUpdate(cwd, seed)), `seed ${seed}`)].push(seed);
      }
      const counts = Object.entries(seeds).map(([verdict, list]) => `${verdict}: ${list.length}`);
      await annotate(`${counts.join(', ')}; seeds that differ: ${seeds['other versions'].join(' ') || 'none'}`);
      expect(seeds['same versions'].length).toBeGreaterThan(seeds['other versions'].length * 3);
    });
  },
);
