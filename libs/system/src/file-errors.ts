import { type KerfError, messageOf } from '@kerf/diagnostics';
import { errors } from './errors';

const NO_PERMISSION = {
  cause: 'permission is denied',
  hint: 'Check the owner and mode of the file and its directory.',
};
const KNOWN_CAUSES: Record<string, { cause: string; hint: string }> = {
  ENOSPC: { cause: 'the disk is full', hint: 'Free some space and run the command again.' },
  EDQUOT: { cause: 'the disk quota is used up', hint: 'Free some space and run the command again.' },
  EACCES: NO_PERMISSION,
  EPERM: NO_PERMISSION,
  EROFS: { cause: 'the file system is read-only', hint: 'Run the command in a writable checkout.' },
  EISDIR: { cause: 'it is a directory', hint: 'Check the path, or move the directory away.' },
  ENOTDIR: { cause: 'a part of its path is a file', hint: 'Check the path, or move that file away.' },
  ENOENT: { cause: 'it does not exist', hint: 'Check the path.' },
};

export function systemCodeOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

export function isMissingFile(error: unknown): boolean {
  return ['ENOENT', 'ENOTDIR'].includes(systemCodeOf(error) ?? '');
}

/** Turns an error of `node:fs` into one for the user. */
export function fileError(action: string, file: string, error: unknown): KerfError {
  const known = KNOWN_CAUSES[systemCodeOf(error) ?? ''];
  const message = `Cannot ${action} ${file}: ${known?.cause ?? messageOf(error)}.`;
  const hint = known?.hint ?? 'Check the path and the disk, then run the command again.';
  return errors.error('file-access', { message, hint, location: { file } }, { cause: error });
}
