import { realpathSync } from 'node:fs';
import { fileError } from './file-errors';

/** With symlinks followed, and in the letter case that the disk has. */
export function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch (error) {
    throw fileError('open', path, error);
  }
}
