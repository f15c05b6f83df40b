import { type IndexEntry, typeOfMode } from '@kerf/git';
import { errors } from '../errors';
import type { FileSource } from '../types';
import { BlobReader } from './blobs';
import type { StagedIndex } from './staged-index';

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

/** The files that the index holds below `rootPrefix`. */
export function stagedSource(index: StagedIndex, rootPrefix: string): FileSource {
  const blobs = new BlobReader(index.repository);
  return {
    kind: 'index',
    revision: 'HEAD',
    read: async (paths) => blobs.read(paths.map((path) => fileId(index.entry(rootPrefix + path)))),
    list: async (directories) => directories.map((path) => index.listing((rootPrefix + path).replace(/\/$/, ''))),
    tags: () => {
      index.hasOtherInputs = true;
      return index.repository.tagsReachableFrom('HEAD');
    },
  };
}
