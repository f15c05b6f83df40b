import { type IndexEntry, type Repository, typeOfMode } from '@kerf/git';
import { errors } from '../errors';
import { nameOf, parentOf } from '../paths';
import type { DirectoryEntry, FileSource } from '../types';
import { BlobReader } from './blobs';

function listingsOf(entries: ReadonlyMap<string, IndexEntry>): Map<string, DirectoryEntry[]> {
  const listings = new Map<string, DirectoryEntry[]>([['', []]]);
  const add = (path: string, type: DirectoryEntry['type']): void => {
    const parent = parentOf(path);
    if (!listings.has(parent)) {
      listings.set(parent, []);
      add(parent, 'directory');
    }
    listings.get(parent)?.push({ name: nameOf(path), type });
  };
  for (const [path, { mode }] of entries) add(path, typeOfMode(mode) === 'file' ? 'file' : 'other');
  return listings;
}

function fileId(entry: IndexEntry | undefined): string | undefined {
  if (entry?.conflicted) {
    throw errors.error('unresolved-merge', {
      message: `${entry.path} has an unresolved merge conflict.`,
      hint: 'Resolve it and stage the result.',
      location: { file: entry.path },
    });
  }
  return entry && typeOfMode(entry.mode) === 'file' ? entry.id : undefined;
}

/** The files that the given entries of the index hold below `rootPrefix`. */
export function stagedSource(repository: Repository, index: readonly IndexEntry[], rootPrefix: string): FileSource {
  const entries = new Map<string, IndexEntry>();
  for (const entry of index)
    if (entry.path.startsWith(rootPrefix)) entries.set(entry.path.slice(rootPrefix.length), entry);
  const blobs = new BlobReader(repository);
  let listings: Map<string, DirectoryEntry[]> | undefined;
  return {
    kind: 'index',
    revision: 'HEAD',
    read: async (paths) => blobs.read(paths.map((path) => fileId(entries.get(path)))),
    list: async (directories) => directories.map((directory) => (listings ??= listingsOf(entries)).get(directory)),
  };
}
