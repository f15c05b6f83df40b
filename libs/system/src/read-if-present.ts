import { readFileSync, statSync } from 'node:fs';
import { KerfError } from '@kerf/diagnostics';
import { fileError, isMissingFile } from './file-errors';

/** Nothing if there is no such file. Errors name it as `shownAs`. `checkSize` throws to refuse it unread. */
export function readIfPresent(
  file: string,
  shownAs: string,
  checkSize: (shownAs: string, size: number) => void,
): Buffer | undefined {
  try {
    checkSize(shownAs, statSync(file).size);
    return readFileSync(file);
  } catch (error) {
    if (isMissingFile(error)) return undefined;
    throw error instanceof KerfError ? error : fileError('read', shownAs, error);
  }
}
