import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { writeFileAtomically } from '@kerf/system';

/** A change of format takes a new directory, so releases can share one cache. */
const DIRECTORY = 'metadata-1';
const CHECKSUM_LENGTH = 64;

export interface CachedReply {
  /** Empty when the server has no such document. */
  body: Buffer;
  etag?: string;
  lastModified?: string;
}

export function sha256(content: string | Buffer): string {
  return createHash('sha256').update(content).digest('hex');
}

/** Named by a hash, so nothing in a URL or a package name can steer the path. */
function fileOf(directory: string, key: string): string {
  return join(directory, DIRECTORY, sha256(key));
}

/** A file that is missing, cut or corrupted counts as not cached. */
export async function readCachedReply(directory: string, key: string): Promise<CachedReply | undefined> {
  const bytes = await readFile(fileOf(directory, key)).catch(() => undefined);
  const content = bytes?.subarray(CHECKSUM_LENGTH);
  if (!content || bytes?.toString('latin1', 0, CHECKSUM_LENGTH) !== sha256(content)) return undefined;
  const lineEnd = content.indexOf('\n');
  const validators = JSON.parse(content.toString('utf8', 0, lineEnd)) as Omit<CachedReply, 'body'>;
  return { ...validators, body: content.subarray(lineEnd + 1) };
}

/** The file holds a checksum of the rest, a line of validators, and the body. */
export async function writeCachedReply(directory: string, key: string, reply: CachedReply): Promise<void> {
  const { body, etag, lastModified } = reply;
  const content = Buffer.concat([Buffer.from(`${JSON.stringify({ etag, lastModified })}\n`), body]);
  const file = Buffer.concat([Buffer.from(sha256(content)), content]);
  await writeFileAtomically(fileOf(directory, key), file, { durable: false });
}
