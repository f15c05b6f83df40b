import { createHash } from 'node:crypto';
import { utimes } from 'node:fs/promises';
import { join } from 'node:path';

/** A change of format takes a new directory, so releases can share one cache. */
export const SECTIONS = { replies: 'metadata-1', clones: 'git-1' } as const;

/** An entry, or what a killed run left beside one. */
export const OWN_NAME = /^\.?[0-9a-f]{64}\b/;

export function sha256(content: string | Buffer): string {
  return createHash('sha256').update(content).digest('hex');
}

/** Named by a hash, so nothing in a URL or a package name can steer the path. */
export function cachePathOf(cache: string, section: keyof typeof SECTIONS, key: string): string {
  return join(cache, SECTIONS[section], sha256(key));
}

/** Pruning goes by the time of the last change, since many disks and CI caches keep no time of access. */
export async function markUsed(entry: string): Promise<void> {
  await utimes(entry, new Date(), new Date()).catch(() => undefined);
}
