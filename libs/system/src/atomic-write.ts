import { randomBytes } from 'node:crypto';
import { type FileHandle, mkdir, open, rename, rm, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { fileError } from './file-errors';

export interface WriteOptions {
  /** Default: the mode of the file that is replaced. */
  mode?: number;
  /** Flush to disk before the rename. Default true; a cache that checks itself can do without. */
  durable?: boolean;
}

/** Pieces spare a large file from being joined in memory. */
type Content = string | Uint8Array | readonly Uint8Array[];

async function writeAll(handle: FileHandle, content: Content): Promise<void> {
  if (typeof content === 'string' || content instanceof Uint8Array) return handle.writeFile(content);
  const { bytesWritten } = await handle.writev(content);
  // A write that is cut short names no cause; the attempt at the rest does.
  if (bytesWritten < content.reduce((sum, { length }) => sum + length, 0)) {
    await handle.writeFile(Buffer.concat(content).subarray(bytesWritten));
  }
}

/** Writes `content` beside `file` and returns that temporary path, for the caller to rename or remove. */
export async function stageFile(file: string, content: Content, options: WriteOptions): Promise<string> {
  const staged = join(dirname(file), `.${basename(file).slice(0, 100)}.${randomBytes(6).toString('hex')}.tmp`);
  try {
    await mkdir(dirname(file), { recursive: true });
    const mode = options.mode ?? (await stat(file).catch(() => undefined))?.mode;
    const handle = await open(staged, 'wx');
    try {
      if (mode !== undefined) await handle.chmod(mode & 0o777);
      await writeAll(handle, content);
      if (options.durable ?? true) await handle.sync();
    } finally {
      await handle.close();
    }
    return staged;
  } catch (error) {
    await rm(staged, { force: true }).catch(() => undefined);
    throw fileError('write', file, error);
  }
}

export async function commitStagedFile(staged: string, file: string): Promise<void> {
  try {
    await rename(staged, file);
  } catch (error) {
    await rm(staged, { force: true });
    throw fileError('write', file, error);
  }
}

/** A kill or a full disk leaves the old file or the new one, never a part. Creates missing directories. */
export async function writeFileAtomically(file: string, content: Content, options: WriteOptions = {}): Promise<void> {
  const existing = await stat(file).catch(() => undefined);
  if (!existing || existing.isFile()) return commitStagedFile(await stageFile(file, content, options), file);
  // A rename would replace a pipe or a device instead of writing to it.
  await writeFile(file, content).catch((error: unknown) => {
    throw fileError('write', file, error);
  });
}
