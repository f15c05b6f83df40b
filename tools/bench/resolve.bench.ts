import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { projectRoot } from '../project-root';
import type { Benchmark } from './benchmark';
import { generateRegistry, type ResolveCase } from './generated-registry';
import { type Job, kerfJob, sideBySide, timeJob } from './measure';
import { peakMemory } from './memory';

const SHARED_CASES = join(projectRoot, '..', 'shared', 'cases', 'registry.json');

interface Figures {
  kerf: number;
  composer: number;
  megabytes: number;
  isSame: boolean;
}

/** A file of cases has its repository beside it, in registry.tar.gz. */
function unpackCases(file: string, registry: string): ResolveCase[] {
  execFileSync('tar', ['-xzf', join(dirname(file), 'registry.tar.gz'), '-C', dirname(registry)]);
  const index = join(registry, 'packages.json');
  writeFileSync(index, readFileSync(index, 'utf8').replace('{registry}', pathToFileURL(registry).href));
  return JSON.parse(readFileSync(file, 'utf8')) as ResolveCase[];
}

function lockedVersions(lockFile: string): string {
  if (!existsSync(lockFile)) return 'no solution';
  const { packages } = JSON.parse(readFileSync(lockFile, 'utf8')) as { packages: { name: string; version: string }[] };
  return packages.map(({ name, version }) => `${name} ${version}`).join();
}

async function measure(
  { manifest, args = [] }: ResolveCase,
  cwd: string,
  registry: string,
  runs: number,
): Promise<Figures> {
  mkdirSync(cwd);
  writeFileSync(
    join(cwd, 'composer.json'),
    JSON.stringify(manifest).replaceAll('{registry}', pathToFileURL(registry).href),
  );
  const lockFile = join(cwd, 'composer.lock');
  const env = { COMPOSER_HOME: join(cwd, '.composer'), COMPOSER_ALLOW_SUPERUSER: '1', COMPOSER_NO_AUDIT: '1' };
  const update = ['update', '--no-install', ...args];
  const kerf: Job = { ...kerfJob(cwd, update, env), exitCodes: [0, 2] };
  const composer: Job = { ...kerf, program: 'composer', args: [...update, '--no-interaction'] };

  const answers = new Set<string>();
  const time = async (job: Job): Promise<number> => {
    const { seconds } = await timeJob(job);
    answers.add(lockedVersions(lockFile));
    rmSync(lockFile, { force: true });
    return seconds;
  };
  const seconds = await sideBySide(runs, { kerf: () => time(kerf), composer: () => time(composer) });
  return { ...seconds, megabytes: await peakMemory(kerf), isSame: answers.size === 1 };
}

function report(name: string, { kerf, composer, megabytes, isSame }: Figures): void {
  const times = `kerf ${kerf.toFixed(2)} s, ${megabytes.toFixed(0)} MB; Composer ${composer.toFixed(2)} s`;
  console.log(
    `${name.padEnd(28)} ${(composer / kerf).toFixed(1).padStart(5)} x  ${times}${isSame ? '' : '; ANSWERS DIFFER'}`,
  );
}

export const benchmark: Benchmark = {
  summary: '`update --no-install` without a lock, against Composer',
  async run({ cases: given, runs, scratch }) {
    const { stdout: version, error } = spawnSync('composer', ['--version', '--no-interaction'], { encoding: 'utf8' });
    if (error) return console.log('Skipped: composer is not on PATH.');
    const file = given ?? (existsSync(SHARED_CASES) ? SHARED_CASES : undefined);
    const registry = join(scratch, 'registry');
    const cases = file === undefined ? generateRegistry(registry) : unpackCases(file, registry);
    console.log(`${version.trim()}, on ${file ?? 'a generated repository'}`);

    const total: Figures = { kerf: 0, composer: 0, megabytes: 0, isSame: true };
    for (const [index, one] of cases.entries()) {
      const figures = await measure(one, join(scratch, String(index)), registry, runs);
      report(one.name, figures);
      total.kerf += figures.kerf;
      total.composer += figures.composer;
      total.megabytes = Math.max(total.megabytes, figures.megabytes);
      total.isSame &&= figures.isSame;
    }
    report('all', total);
  },
};
