import { execFile } from 'node:child_process';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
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

const SAMPLE = {
  'kerf.config.yaml': 'packages: [.]\nfeatures: { a/a: { x: { description: X, require: { b/b: ^1.0 } } } }',
  'composer.json': JSON.stringify({
    name: 'a/a',
    repositories: [
      { type: 'package', package: { name: 'b/b', version: '1.0.0', type: 'metapackage' } },
      { 'packagist.org': false },
    ],
  }),
};

/** Writes `FILE.cache` from a few short runs. Compiling everything would take longer to load than it saves. */
export async function writeCodeCache(file: string): Promise<void> {
  const cwd = await mkdtemp(join(tmpdir(), 'kerf-build-'));
  const env = {
    PATH: process.env['PATH'],
    SystemRoot: process.env['SystemRoot'],
    HOME: cwd,
    COMPOSER_HOME: cwd,
    BUNDLE: file,
  };
  try {
    for (const [name, content] of Object.entries({ ...SAMPLE, 'run.cjs': RUN_AND_SAVE }))
      await writeFile(join(cwd, name), content);
    for (const command of ['sync', 'lock', 'check'])
      await promisify(execFile)(process.execPath, ['run.cjs', command], { cwd, env });
  } finally {
    await rm(cwd, { recursive: true, force: true });
  }
}
