import * as fs from 'node:fs';
import { fileError, isMissingFile, systemCodeOf } from '@kerf/system';
import { FileSystem } from 'isomorphic-git/models';

/** Node's file system, as isomorphic-git's managers take it. */
export const fileSystem: FileSystem = new FileSystem(fs);

/** For the managers, which read only `config` and `index` in a git directory: shows them `file` in that place. */
export function showingOnly(file: string): FileSystem {
  const shown = new FileSystem(fs);
  shown.read = (_path, options) => fileSystem.read(file, options);
  shown.lstat = () => fileSystem.lstat(file);
  return shown;
}

/** The trimmed text of one of git's small files, if it is there. */
export function readNote(file: string): string | undefined {
  try {
    return fs.readFileSync(file, 'utf8').trim();
  } catch (error) {
    if (isMissingFile(error) || systemCodeOf(error) === 'EISDIR') return undefined;
    throw fileError('read', file, error);
  }
}
