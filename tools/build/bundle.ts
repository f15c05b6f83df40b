import { createHash } from 'node:crypto';
import { chmod, mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { build, type BuildOptions, type Metafile } from 'esbuild';
import { projectRoot } from '../project-root';
import { type Bundles, writeCodeCaches } from './code-cache';
import { narrowIndexes } from './narrow-indexes';
import { onlyCommand } from './only-command';

export const distDirectory: string = join(projectRoot, 'dist');
export const kerfScript: string = join(distDirectory, 'kerf.js');
export const libraryDirectory: string = join(distDirectory, 'library');

/** The command inlines every other package, which spares Node from opening hundreds of files. These few commands need. */
const LOADED_ON_USE = ['@dagrejs/dagre', 'isomorphic-git', 'jiti', 'typescript', 'undici', 'yaml'];

const COMMON: BuildOptions = {
  absWorkingDir: projectRoot,
  tsconfig: 'tsconfig.base.json',
  bundle: true,
  platform: 'node',
  target: 'node20.19',
  mainFields: ['module', 'main'],
  loader: { '.php': 'text' },
  logLevel: 'warning',
};

/** One function that the launcher calls, in one file, so that one code cache covers it. */
async function bundleCommand(stem: string, options: BuildOptions): Promise<{ name: string; metafile: Metafile }> {
  const { outputFiles, metafile } = await build({
    ...COMMON,
    entryPoints: ['apps/cli/src/main.ts'],
    format: 'cjs',
    external: LOADED_ON_USE,
    define: { 'import.meta.url': 'bundleUrl' },
    supported: { 'dynamic-import': false },
    banner: { js: '(function (require, bundleUrl) { "use strict";' },
    footer: { js: '})' },
    legalComments: 'none',
    lineLimit: 500,
    ...options,
    metafile: true,
    write: false,
  });
  // esbuild leaves regular expressions as they are written.
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  const code = (outputFiles[0]?.text ?? '').replace(/[\u0080-\uffff]/g, escaped);
  const name = `${stem}-${createHash('sha256').update(code).digest('hex').slice(0, 16)}.cjs`;
  await writeFile(join(distDirectory, name), code);
  return { name, metafile };
}

function writeModuleType(directory: string, type: 'commonjs' | 'module'): Promise<void> {
  return writeFile(join(directory, 'package.json'), `${JSON.stringify({ type })}\n`);
}

/** CommonJS, because starting Node's loader of ES modules is a tenth of a short run. */
async function bundleLauncher(bundles: Bundles): Promise<void> {
  const define = { BUNDLES: JSON.stringify(bundles) };
  await build({ ...COMMON, entryPoints: ['apps/cli/src/launcher.ts'], format: 'cjs', define, outfile: kerfScript });
  await writeModuleType(distDirectory, 'commonjs');
  await chmod(kerfScript, 0o755);
}

async function bundleLibrary(): Promise<void> {
  const manifest = await readFile(join(projectRoot, 'package.json'), 'utf8');
  const { dependencies } = JSON.parse(manifest) as { dependencies: Record<string, string> };
  await build({
    ...COMMON,
    entryPoints: { index: 'apps/cli/src/api.ts' },
    outdir: libraryDirectory,
    chunkNames: '[name]-[hash]',
    format: 'esm',
    splitting: true,
    external: Object.keys(dependencies),
  });
  await writeModuleType(libraryDirectory, 'module');
}

/** Builds the command and the library. Returns what went into the command. */
export async function bundle(): Promise<Metafile> {
  await rm(distDirectory, { recursive: true, force: true });
  await mkdir(distDirectory);
  const alone = (name: string): ReturnType<typeof bundleCommand> =>
    bundleCommand(name, { minify: true, plugins: [narrowIndexes, onlyCommand(name)] });
  const [all, check, split, update] = await Promise.all([
    // Names are kept, for the stack trace in a bug report.
    bundleCommand('command', { minifyWhitespace: true, plugins: [narrowIndexes] }),
    alone('check'),
    alone('split'),
    alone('update'),
    bundleLibrary(),
  ]);
  const bundles = { all: all.name, check: check.name, split: split.name, update: update.name };
  await writeCodeCaches(distDirectory, bundles);
  await bundleLauncher(bundles);
  return all.metafile;
}
