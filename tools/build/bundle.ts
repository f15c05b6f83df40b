import { chmod, readdir, readFile, rm } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { build, type Metafile } from 'esbuild';
import { projectRoot } from '../project-root';
import { requiredBuiltins } from './builtins';
import { narrowIndexes } from './narrow-indexes';

export const distDirectory: string = join(projectRoot, 'dist');

/** Every command loads these. Inlined, they spare Node from opening hundreds of files at start-up. */
const INLINED = new Set([
  'commander',
  'cosmiconfig',
  'fastest-levenshtein',
  'js-yaml',
  'jsonc-parser',
  'picomatch',
  'zod',
]);

/** Inlined CommonJS packages call `require`, which an ES module lacks. */
const REQUIRE_SHIM = `import { createRequire as __createRequire } from 'node:module';
const require = __createRequire(import.meta.url);`;

/** A `NAME.worker.ts` in a library becomes `dist/NAME.worker.js`, beside every other output file. */
async function workerEntries(): Promise<Record<string, string>> {
  const files = await readdir(join(projectRoot, 'libs'), { recursive: true });
  const workers = files.filter((file) => file.endsWith('.worker.ts'));
  return Object.fromEntries(workers.map((file) => [basename(file, '.ts'), join('libs', file)]));
}

export async function bundle(): Promise<Metafile> {
  const manifest = await readFile(join(projectRoot, 'package.json'), 'utf8');
  const { dependencies } = JSON.parse(manifest) as { dependencies: Record<string, string> };
  await rm(distDirectory, { recursive: true, force: true });
  const result = await build({
    absWorkingDir: projectRoot,
    entryPoints: { kerf: 'apps/cli/src/main.ts', index: 'apps/cli/src/api.ts', ...(await workerEntries()) },
    outdir: distDirectory,
    tsconfig: 'tsconfig.base.json',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20.19',
    mainFields: ['module', 'main'],
    external: [...Object.keys(dependencies).filter((name) => !INLINED.has(name)), 'typescript'],
    loader: { '.php': 'text' },
    banner: { js: REQUIRE_SHIM },
    plugins: [requiredBuiltins, narrowIndexes],
    metafile: true,
    logLevel: 'warning',
  });
  await chmod(join(distDirectory, 'kerf.js'), 0o755);
  return result.metafile;
}
