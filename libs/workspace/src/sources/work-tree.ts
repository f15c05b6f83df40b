import { type Dirent, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileError, isMissingFile } from '@kerf/system';
import type { DirectoryEntry, FileSource } from '../types';

function unlessMissing<Result>(path: string, read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (isMissingFile(error)) return undefined;
    throw fileError('read', path, error);
  }
}

function entryOf(entry: Dirent): DirectoryEntry {
  return { name: entry.name, type: entry.isDirectory() ? 'directory' : entry.isFile() ? 'file' : 'other' };
}

/** Reads synchronously: for hundreds of small files that is several times faster than the thread pool. */
export function workTreeSource(root: string): FileSource {
  const list = (directory: string): DirectoryEntry[] =>
    readdirSync(join(root, directory), { withFileTypes: true }).map(entryOf);
  return {
    kind: 'work-tree',
    revision: 'HEAD',
    read: async (paths) => paths.map((path) => unlessMissing(path, () => readFileSync(join(root, path)))),
    list: async (directories) => directories.map((directory) => unlessMissing(directory, () => list(directory))),
  };
}
