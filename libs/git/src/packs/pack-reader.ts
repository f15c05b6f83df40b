import { openSync, readFileSync, readSync } from 'node:fs';
import { constants, inflateSync } from 'node:zlib';
import { damagedPack } from '../errors';
import { ID_SIZE } from '../objects/ids';
import type { NewObject, ObjectFormat, ObjectType } from '../types';
import { applyDelta } from './delta';
import { TYPE_CODES } from './entries';
import { PackIndex } from './pack-index';

const TYPES = new Map(Object.entries(TYPE_CODES).map(([type, code]) => [code, type as ObjectType]));
const OFFSET_DELTA = 6;
const ID_DELTA = 7;
/** Git makes no longer chain, so a longer one is a loop. */
const LONGEST_CHAIN = 4096;
const FIRST_READ = 2048;
const CACHED_BYTES = 32 << 20;

interface Entry {
  offset: number;
  content: Buffer;
  type?: ObjectType;
  /** For a delta, the offset of what it builds on. */
  base?: number;
}

/** Reads objects by offset. isomorphic-git's own reader loads a pack whole, and cannot open one above 2 GB. */
export class PackReader {
  private readonly index: PackIndex;
  private readonly descriptor: number;
  private readonly head: Buffer = Buffer.alloc(FIRST_READ);
  /** Bases of deltas by offset. When `recent` is full it becomes `older`. */
  private recent: Map<number, NewObject> = new Map();
  private older: Map<number, NewObject> = new Map();
  private recentBytes = 0;

  /** `path` has no extension. */
  constructor(
    private readonly format: ObjectFormat,
    private readonly path: string,
  ) {
    const index = PackIndex.parse(format, readFileSync(`${path}.idx`));
    if (!index) throw damagedPack(`${path}.idx`);
    this.index = index;
    this.descriptor = openSync(`${path}.pack`, 'r');
  }

  has(id: Buffer): boolean {
    return this.index.offsetOf(id) !== undefined;
  }

  read(id: Buffer): NewObject | undefined {
    const offset = this.index.offsetOf(id);
    try {
      return offset === undefined ? undefined : this.objectAt(offset);
    } catch {
      throw damagedPack(`${this.path}.pack`);
    }
  }

  private objectAt(start: number): NewObject {
    const deltas: Entry[] = [];
    let object: NewObject | undefined;
    for (let offset = start; !(object = this.recent.get(offset) ?? this.older.get(offset));) {
      const entry = this.entryAt(offset);
      if (entry.type) this.remember(offset, { type: entry.type, content: entry.content });
      else if (entry.base === undefined || deltas.push(entry) > LONGEST_CHAIN) throw new RangeError('No base.');
      offset = entry.base ?? offset;
    }
    for (const { offset, content } of deltas.reverse()) {
      object = { type: object.type, content: applyDelta(object.content, content) };
      this.remember(offset, object);
    }
    return object;
  }

  private entryAt(offset: number): Entry {
    const { head } = this;
    readSync(this.descriptor, head, 0, head.length, offset);
    let position = 0;
    let byte = head[position++]!;
    const code = (byte >> 4) & 7;
    let size = byte & 15;
    for (let scale = 16; byte & 0x80; scale *= 128) size += ((byte = head[position++]!) & 0x7f) * scale;
    let base: number | undefined;
    if (code === ID_DELTA) base = this.index.offsetOf(head.subarray(position, (position += ID_SIZE[this.format])));
    if (code === OFFSET_DELTA) {
      let distance = -1;
      do distance = (distance + 1) * 128 + ((byte = head[position++]!) & 0x7f);
      while (byte & 0x80);
      base = offset - distance;
    }
    // The compressed length is not recorded. Deflate never grows data by more than this, and zlib ignores the rest.
    const bound = position + size + Math.ceil(size / 7) + 256;
    const bytes = bound <= head.length ? head : Buffer.allocUnsafe(bound);
    if (bytes !== head) readSync(this.descriptor, bytes, 0, bound, offset);
    const content = inflateSync(bytes.subarray(position, bound), { chunkSize: size + constants.Z_MIN_CHUNK });
    if (content.length !== size) throw new RangeError('Wrong size.');
    return { offset, content, type: TYPES.get(code), base };
  }

  private remember(offset: number, object: NewObject): void {
    if (this.recentBytes > CACHED_BYTES) [this.older, this.recent, this.recentBytes] = [this.recent, new Map(), 0];
    this.recent.set(offset, object);
    this.recentBytes += object.content.length;
  }
}
