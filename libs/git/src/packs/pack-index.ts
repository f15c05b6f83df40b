import { hash } from 'node:crypto';
import { ID_SIZE } from '../objects/ids';
import type { ObjectFormat } from '../types';

const SIGNATURE = Buffer.from('\xfftOc\0\0\0\x02', 'latin1');
const TABLES_START = SIGNATURE.length + 256 * 4;
/** Offsets from here on go to a table of 64-bit numbers. */
const LARGE = 2 ** 31;

/** A pack's objects, in any order. */
export interface PackContents {
  /** End to end. */
  ids: Buffer;
  offsets: readonly number[];
  crcs: readonly number[];
}

/** Sorts numbers that hold an id's first bytes above its position, which is far quicker than comparing ids. */
function sortedOrder(ids: Buffer, idSize: number): Uint32Array {
  const count = ids.length / idSize;
  const positions = 2 ** 28;
  const keys = new Float64Array(count);
  for (let index = 0; index < count; index++) keys[index] = ids.readUIntBE(index * idSize, 3) * positions + index;
  keys.sort();
  const order = new Uint32Array(count);
  const isBefore = (a: number, b: number): boolean => {
    let same = 0;
    while (ids[a * idSize + same] === ids[b * idSize + same]) same++;
    return ids[a * idSize + same]! < ids[b * idSize + same]!;
  };
  for (let end = 0; end < count; end++) {
    const index = keys[end]! % positions;
    let place = end;
    for (; place > 0 && isBefore(index, order[place - 1]!); place--) order[place] = order[place - 1]!;
    order[place] = index;
  }
  return order;
}

/** A version 2 index. No id may be there twice. */
export function formatPackIndex(format: ObjectFormat, { ids, offsets, crcs }: PackContents, checksum: Buffer): Buffer {
  const idSize = ID_SIZE[format];
  const count = offsets.length;
  const crcsStart = TABLES_START + count * idSize;
  const offsetsStart = crcsStart + count * 4;
  const largeStart = offsetsStart + count * 4;
  const trailerStart = largeStart + offsets.filter((offset) => offset >= LARGE).length * 8;
  const index = Buffer.alloc(trailerStart + 2 * idSize);
  SIGNATURE.copy(index);
  const withFirstByte = new Uint32Array(256);
  let largeCount = 0;
  sortedOrder(ids, idSize).forEach((object, place) => {
    const [from, to, offset] = [object * idSize, TABLES_START + place * idSize, offsets[object]!];
    withFirstByte[ids[from]!]!++;
    for (let byte = 0; byte < idSize; byte++) index[to + byte] = ids[from + byte]!;
    index.writeInt32BE(crcs[object]! | 0, crcsStart + place * 4);
    index.writeUInt32BE(offset < LARGE ? offset : LARGE + largeCount, offsetsStart + place * 4);
    if (offset >= LARGE) index.writeBigUInt64BE(BigInt(offset), largeStart + 8 * largeCount++);
  });
  let total = 0;
  withFirstByte.forEach((objects, byte) => index.writeUInt32BE((total += objects), SIGNATURE.length + byte * 4));
  checksum.copy(index, trailerStart);
  hash(format, index.subarray(0, -idSize), 'buffer').copy(index, trailerStart + idSize);
  return index;
}

/** Reads a version 2 index. Places count its objects in the order of their ids. */
export class PackIndex {
  readonly count: number;

  private constructor(
    private readonly bytes: Buffer,
    private readonly idSize: number,
  ) {
    this.count = this.countUpTo(255);
  }

  /** Undefined for another version, or a file that is cut short. */
  static parse(format: ObjectFormat, bytes: Buffer): PackIndex | undefined {
    if (bytes.length < TABLES_START || !bytes.subarray(0, SIGNATURE.length).equals(SIGNATURE)) return undefined;
    const index = new PackIndex(bytes, ID_SIZE[format]);
    return bytes.length >= TABLES_START + index.count * (index.idSize + 8) ? index : undefined;
  }

  idAt(place: number): Buffer {
    return this.bytes.subarray(TABLES_START + place * this.idSize, TABLES_START + (place + 1) * this.idSize);
  }

  offsetAt(place: number): number {
    const offsetsStart = TABLES_START + this.count * (this.idSize + 4);
    const offset = this.bytes.readUInt32BE(offsetsStart + place * 4);
    return offset < LARGE
      ? offset
      : Number(this.bytes.readBigUInt64BE(offsetsStart + this.count * 4 + (offset - LARGE) * 8));
  }

  offsetOf(id: Buffer): number | undefined {
    const lead = id.readUInt32BE(0);
    let low = id[0] === 0 ? 0 : this.countUpTo(id[0]! - 1);
    for (let high = this.countUpTo(id[0]!); low < high;) {
      const middle = (low + high) >>> 1;
      const order =
        lead - this.bytes.readUInt32BE(TABLES_START + middle * this.idSize) || id.compare(this.idAt(middle));
      if (order === 0) return this.offsetAt(middle);
      if (order < 0) high = middle;
      else low = middle + 1;
    }
    return undefined;
  }

  private countUpTo(firstByte: number): number {
    return this.bytes.readUInt32BE(SIGNATURE.length + firstByte * 4);
  }
}
