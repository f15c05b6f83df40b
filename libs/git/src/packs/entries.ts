import type { ObjectType } from '../types';

export const PACK_HEADER_SIZE = 12;
export const TYPE_CODES: Readonly<Record<ObjectType, number>> = { commit: 1, tree: 2, blob: 3, tag: 4 };
const LARGEST_BLOCK = 0xffff;
const ADLER_MODULUS = 65521;
/** The longest run whose sums stay within 31 bits. */
const ADLER_RUN = 3800;

export function packHeader(objectCount: number): Buffer {
  const header = Buffer.from('PACK\0\0\0\x02\0\0\0\0');
  header.writeUInt32BE(objectCount, 8);
  return header;
}

/** Returns the position after it. */
export function writeEntryHeader(target: Buffer, position: number, type: ObjectType, size: number): number {
  let byte = (TYPE_CODES[type] << 4) | (size & 15);
  for (let rest = size >>> 4; rest > 0; rest >>>= 7) {
    target[position++] = byte | 0x80;
    byte = rest & 0x7f;
  }
  target[position] = byte;
  return position + 1;
}

function adler32(content: Uint8Array): number {
  let low = 1;
  let high = 0;
  for (let index = 0; index < content.length;) {
    for (const end = Math.min(index + ADLER_RUN, content.length); index < end; index++) {
      low = (low + content[index]!) | 0;
      high = (high + low) | 0;
    }
    low %= ADLER_MODULUS;
    high %= ADLER_MODULUS;
  }
  return (high << 16) | low;
}

/** At least the size of the entry that `writeStoredEntry` makes. */
export function storedEntryBound(size: number): number {
  return size + 5 * Math.ceil(size / LARGEST_BLOCK) + 24;
}

/**
 * Writes an entry whose zlib stream is not compressed, and returns the position after it.
 * Deflating a commit takes ten times as long as making it, and saves only a third of its size.
 */
export function writeStoredEntry(target: Buffer, position: number, type: ObjectType, content: Buffer): number {
  position = target.writeUInt16BE(0x7801, writeEntryHeader(target, position, type, content.length));
  let start = 0;
  do {
    const length = Math.min(LARGEST_BLOCK, content.length - start);
    target[position++] = start + length === content.length ? 1 : 0;
    position = target.writeUInt16LE(length ^ 0xffff, target.writeUInt16LE(length, position));
    target.set(length === content.length ? content : content.subarray(start, start + length), position);
    position += length;
    start += length;
  } while (start < content.length);
  return target.writeInt32BE(adler32(content), position);
}
