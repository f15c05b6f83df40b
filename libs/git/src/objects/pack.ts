import { hash } from 'node:crypto';
import { deflateSync } from 'node:zlib';
import { packHeader, writeEntryHeader } from '../packs/entries';
import type { NewObject, ObjectFormat } from '../types';

const LONGEST_ENTRY_HEADER = 8;

/** A compressed pack without deltas, in memory, for sending. */
export function formatPack(format: ObjectFormat, objects: readonly NewObject[]): Buffer {
  const entries = objects.flatMap(({ type, content }) => {
    const header = Buffer.allocUnsafe(LONGEST_ENTRY_HEADER);
    // Copied, because zlib's result would keep a whole output chunk alive.
    return [header.subarray(0, writeEntryHeader(header, 0, type, content.length)), Buffer.from(deflateSync(content))];
  });
  const body = Buffer.concat([packHeader(objects.length), ...entries]);
  return Buffer.concat([body, hash(format, body, 'buffer')]);
}
