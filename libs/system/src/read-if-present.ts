import { readFileSync } from 'node:fs';
import { fileError, isMissingFile } from './file-errors';

/** Nothing if there is no such file. Any other fault is an error for the user, which names the file as `shownAs`. */
export function readIfPresent(file: string, shownAs: string = file): Buffer | undefined {
  try {
    return readFileSync(file);
  } catch (error) {
    if (isMissingFile(error)) return undefined;
    throw fileError('read', shownAs, error);
  }
}
