import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ConfigFile, FileSource } from '../types';
import { loadConfigFile } from './load';
import { isCodeConfig, parseConfigFile } from './parse';

/** A config in the index or a commit. `configFile` is undefined for code that is not what the work tree has. */
export interface StoredConfig {
  path: string;
  configFile?: ConfigFile;
}

function holdsSameText(file: string, bytes: Buffer): boolean {
  const withLineFeeds = (content: Buffer): string => content.toString('latin1').replaceAll('\r\n', '\n');
  return existsSync(file) && withLineFeeds(readFileSync(file)) === withLineFeeds(bytes);
}

/** The first of `paths` that is a config. Code is never run from git's store, only from `workTreeRoot`. */
export async function readStoredConfig(
  source: FileSource,
  paths: readonly string[],
  workTreeRoot: string | undefined,
): Promise<StoredConfig | undefined> {
  const contents = await source.read(paths);
  for (const [index, path] of paths.entries()) {
    const bytes = contents[index];
    if (!bytes) continue;
    if (isCodeConfig(path)) {
      const file = workTreeRoot && join(workTreeRoot, path);
      return { path, configFile: file && holdsSameText(file, bytes) ? await loadConfigFile(file, path) : undefined };
    }
    const configFile = parseConfigFile(bytes, path);
    if (configFile) return { path, configFile };
  }
  return undefined;
}
