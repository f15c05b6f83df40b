import { execFile } from 'node:child_process';
import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';

/** Runs the bundle as the launcher does, on top of the cache so far, and saves what V8 has compiled by the end. */
const RUN_AND_SAVE = `
  const { existsSync, readFileSync, writeFileSync } = require('node:fs');
  const file = process.env.BUNDLE;
  const cachedData = existsSync(file + '.cache') ? readFileSync(file + '.cache') : undefined;
  const script = new (require('node:vm').Script)(readFileSync(file, 'latin1'), { filename: 'kerf', cachedData });
  process.on('exit', () => writeFileSync(file + '.cache', script.createCachedData()));
  script.runInThisContext()(require('node:module').createRequire(file), require('node:url').pathToFileURL(file).href);
`;

const CONFIG = `
packages:
  - path: packages/*
    remote: git@example.org:a/{name}.git
features:
  a/a:
    x:
      description: X
      require: { b/b: ^1.0 }
require-feature:
  a/b:
    a/a:
      - x
`;

const SAMPLE_AUTHOR = ['-c', 'user.name=kerf', '-c', 'user.email=kerf@example.org'];
const IN_DEVELOPMENT = { extra: { 'branch-alias': { 'dev-main': '1.0.x-dev' } } };

const SAMPLE = {
  'run.cjs': RUN_AND_SAVE,
  'kerf.config.yaml': CONFIG,
  'composer.json': JSON.stringify({
    repositories: [
      { type: 'package', package: { name: 'b/b', version: '1.0.0', type: 'metapackage' } },
      { 'packagist.org': false },
    ],
  }),
  'packages/a/composer.json': JSON.stringify({ name: 'a/a', require: { php: '>=8.1' }, ...IN_DEVELOPMENT }),
  'packages/b/composer.json': JSON.stringify({ name: 'a/b', require: { 'a/a': '^1.0' }, ...IN_DEVELOPMENT }),
};

/** The names of the files. */
export type Bundles = Record<'all' | 'check' | 'split', string>;

/** Writes `FILE.cache` for each bundle from a few short runs. Compiling everything would take longer to load than it saves. */
export async function writeCodeCaches(directory: string, bundles: Bundles): Promise<void> {
  const cwd = await mkdtemp(join(tmpdir(), 'kerf-build-'));
  const env = {
    PATH: process.env['PATH'],
    SystemRoot: process.env['SystemRoot'],
    HOME: cwd,
    COMPOSER_HOME: cwd,
    GIT_CONFIG_NOSYSTEM: '1',
  };
  const run = promisify(execFile);
  const git = (...args: string[]): Promise<unknown> => run('git', [...SAMPLE_AUTHOR, ...args], { cwd, env });
  const kerf = (bundle: keyof Bundles, ...args: string[]): Promise<unknown> =>
    run(process.execPath, ['run.cjs', ...args], { cwd, env: { ...env, BUNDLE: join(directory, bundles[bundle]) } });
  try {
    for (const [name, content] of Object.entries(SAMPLE)) {
      await mkdir(dirname(join(cwd, name)), { recursive: true });
      await writeFile(join(cwd, name), content);
    }
    await git('init');
    await kerf('all', 'sync');
    await kerf('all', 'lock');
    await git('add', '--all');
    await git('commit', '--message=Sample');
    await Promise.all([
      kerf('all', 'check'),
      // Each second run finds what the first has kept.
      kerf('check', 'check', '--staged').then(() => kerf('check', 'check', '--staged')),
      kerf('split', 'split', '--prefix=packages/a').then(() => kerf('split', 'split')),
    ]);
  } finally {
    await rm(cwd, { recursive: true, force: true });
  }
}
