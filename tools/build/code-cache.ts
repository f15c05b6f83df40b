import { execFile } from 'node:child_process';
import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { sampleProjects } from './sample-projects';

/** Runs the bundle as the launcher does, on top of the cache so far, and saves what V8 has compiled by the end. */
const RUN_AND_SAVE = `
  const { existsSync, readFileSync, writeFileSync } = require('node:fs');
  const file = process.env.BUNDLE;
  const cachedData = existsSync(file + '.cache') ? readFileSync(file + '.cache') : undefined;
  const script = new (require('node:vm').Script)(readFileSync(file, 'latin1'), { filename: 'kerf', cachedData });
  process.on('exit', () => writeFileSync(file + '.cache', script.createCachedData()));
  script.runInThisContext()(require('node:module').createRequire(file), require('node:url').pathToFileURL(file).href);
`;

const SAMPLE_AUTHOR = ['-c', 'user.name=kerf', '-c', 'user.email=kerf@example.org'];

/** The names of the files. */
export type Bundles = Record<'all' | 'check' | 'split' | 'update', string>;

async function runSamples(home: string, directory: string, bundles: Bundles): Promise<void> {
  const { PATH, SystemRoot } = process.env;
  const env = { PATH, SystemRoot, HOME: home, COMPOSER_HOME: home, GIT_CONFIG_NOSYSTEM: '1' };
  const cwd = join(home, 'monorepo');
  const run = promisify(execFile);
  const git = (...args: string[]): Promise<unknown> => run('git', [...SAMPLE_AUTHOR, ...args], { cwd, env });
  const kerf = (bundle: keyof Bundles, ...args: string[]): Promise<unknown> =>
    run(process.execPath, ['../run.cjs', ...args], { cwd, env: { ...env, BUNDLE: join(directory, bundles[bundle]) } });
  await git('init');
  await kerf('all', 'sync');
  await kerf('all', 'lock');
  await git('add', '--all');
  await git('commit', '--message=Sample');
  await Promise.all([
    kerf('all', 'check'),
    kerf('update', '-C', '../lone', 'update', '--no-install'),
    // Each second run finds what the first has kept.
    kerf('check', 'check', '--staged').then(() => kerf('check', 'check', '--staged')),
    kerf('split', 'split', '--prefix=packages/a').then(() => kerf('split', 'split')),
  ]);
}

/** Writes `FILE.cache` for each bundle from a few short runs. Compiling everything would take longer to load than it saves. */
export async function writeCodeCaches(directory: string, bundles: Bundles): Promise<void> {
  const home = await mkdtemp(join(tmpdir(), 'kerf-build-'));
  try {
    const files = { ...sampleProjects(pathToFileURL(home).href), 'run.cjs': RUN_AND_SAVE };
    for (const [name, content] of Object.entries(files)) {
      await mkdir(dirname(join(home, name)), { recursive: true });
      await writeFile(join(home, name), content);
    }
    await runSamples(home, directory, bundles);
  } finally {
    await rm(home, { recursive: true, force: true });
  }
}
