import { rmSync } from 'node:fs';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileError } from '@kerf/system';

const pending = new Set<string>();

function remove(path: string): void {
  rmSync(path, { recursive: true, force: true });
  pending.delete(path);
  if (pending.size === 0) process.off('exit', removeAll);
}

function removeAll(): void {
  for (const path of pending) remove(path);
}

export interface TemporaryFiles {
  /** Readable only by the user. */
  directory: string;
  /** Writes a file, in `directory` or elsewhere. */
  write(file: string, content: string): Promise<void>;
}

/** Runs `work` and removes its files, also if the process exits first, as it does on Ctrl-C. */
export async function withTemporaryFiles<Result>(work: (files: TemporaryFiles) => Promise<Result>): Promise<Result> {
  const own: string[] = [];
  const remember = (path: string): void => {
    if (pending.size === 0) process.once('exit', removeAll);
    pending.add(path);
    own.push(path);
  };
  const failing = (path: string) => (error: unknown) => Promise.reject(fileError('write', path, error));
  const directory = await mkdtemp(join(tmpdir(), 'kerf-install-')).catch(failing(tmpdir()));
  remember(directory);
  const write = async (file: string, content: string): Promise<void> => {
    remember(file);
    // What a killed run has left goes first, and so does a symlink, which would be written through.
    await rm(file, { force: true })
      .then(() => writeFile(file, content, { mode: 0o600, flag: 'wx' }))
      .catch(failing(file));
  };
  try {
    return await work({ directory, write });
  } finally {
    own.forEach(remove);
  }
}
