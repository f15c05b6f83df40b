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

/** Writes `FILE.cache` for both bundles from a few short runs. Compiling everything would take longer to load than it saves. */
export async function writeCodeCaches(bundles: { all: string; check: string }): Promise<void> {
  const cwd = await mkdtemp(join(tmpdir(), 'kerf-build-'));
  const env = {
    PATH: process.env['PATH'],
    SystemRoot: process.env['SystemRoot'],
    HOME: cwd,
    COMPOSER_HOME: cwd,
    GIT_CONFIG_NOSYSTEM: '1',
  };
  const run = (program: string, args: string[], BUNDLE?: string): Promise<unknown> =>
    promisify(execFile)(program, args, { cwd, env: { ...env, BUNDLE } });
  try {
    for (const [name, content] of Object.entries(SAMPLE)) {
      await mkdir(dirname(join(cwd, name)), { recursive: true });
      await writeFile(join(cwd, name), content);
    }
    await run('git', ['init', '--quiet']);
    for (const command of ['sync', 'lock', 'check']) await run(process.execPath, ['run.cjs', command], bundles.all);
    await run('git', ['add', '--all']);
    // The second run finds the first one's pass.
    for (let pass = 0; pass < 2; pass++) await run(process.execPath, ['run.cjs', 'check', '--staged'], bundles.check);
  } finally {
    await rm(cwd, { recursive: true, force: true });
  }
}
