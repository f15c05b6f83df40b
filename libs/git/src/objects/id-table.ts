const HEX_DIGITS = Buffer.from('0123456789abcdef');
const decoded = Buffer.alloc(32);

/** For ids, this is several times as quick as a call into `Buffer`. */
function decode(hex: string): Uint8Array {
  for (let index = 0; index < hex.length; index += 2) {
    const high = hex.charCodeAt(index);
    const low = hex.charCodeAt(index + 1);
    decoded[index >> 1] = (((high & 15) + (high >> 6) * 9) << 4) | ((low & 15) + (low >> 6) * 9);
  }
  return decoded;
}

/** Numbers object ids from 0 in the order they are added, with no string or object for each. */
export class IdTable {
  size: number;
  private bytes: Buffer;
  /** Open addressing; holds numbers plus one. Built on the first search. */
  private slots: Int32Array = new Int32Array(0);

  /** `packed` is what `pack` returned. */
  constructor(
    readonly idSize: number,
    packed: Buffer = Buffer.alloc(0),
  ) {
    this.bytes = packed;
    this.size = packed.length / idSize;
  }

  /** The number of the id that begins at `start`, or -1. */
  find(source: Uint8Array, start: number): number {
    const slot = this.slotOf(source, start);
    return this.slots[slot]! - 1;
  }

  /** The number of the id that begins at `start`; a new id gets the next one. */
  add(source: Uint8Array, start: number): number {
    const slot = this.slotOf(source, start);
    if (this.slots[slot] !== 0) return this.slots[slot]! - 1;
    const end = this.size * this.idSize;
    if (end === this.bytes.length) this.bytes = Buffer.concat([this.bytes], end + (this.size + 16) * this.idSize);
    const { bytes, idSize } = this;
    for (let index = 0; index < idSize; index++) bytes[end + index] = source[start + index]!;
    this.slots[slot] = ++this.size;
    return this.size - 1;
  }

  /** Whether the id that begins at `start` is the one with this number. */
  isAt(number: number, source: Uint8Array, start: number): boolean {
    const { bytes, idSize } = this;
    // Four bytes to a branch, since most ids that are compared are equal.
    for (let own = number * idSize, end = own + idSize; own < end; own += 4, start += 4) {
      const low = (bytes[own]! ^ source[start]!) | (bytes[own + 1]! ^ source[start + 1]!);
      if (low | (bytes[own + 2]! ^ source[start + 2]!) | (bytes[own + 3]! ^ source[start + 3]!)) return false;
    }
    return true;
  }

  findHex(id: string): number {
    return id.length === this.idSize * 2 ? this.find(decode(id), 0) : -1;
  }

  addHex(id: string): number {
    return this.add(decode(id), 0);
  }

  addFrom(other: IdTable, number: number): number {
    return this.add(other.bytes, number * this.idSize);
  }

  hex(number: number): string {
    return this.bytes.toString('hex', number * this.idSize, (number + 1) * this.idSize);
  }

  /** Returns the position after the digits. */
  writeHex(number: number, target: Uint8Array, position: number): number {
    const { bytes, idSize } = this;
    for (let index = number * idSize, end = index + idSize; index < end; index++) {
      target[position++] = HEX_DIGITS[bytes[index]! >> 4]!;
      target[position++] = HEX_DIGITS[bytes[index]! & 15]!;
    }
    return position;
  }

  /** All ids in order, end to end. */
  pack(): Buffer {
    return this.bytes.subarray(0, this.size * this.idSize);
  }

  /** The slot that holds the id, or the free one where it belongs. */
  private slotOf(source: Uint8Array, start: number): number {
    if (this.size * 2 >= this.slots.length) this.reindex();
    const { slots } = this;
    const mask = slots.length - 1;
    for (let slot = hashAt(source, start) & mask; ; slot = (slot + 1) & mask) {
      if (slots[slot] === 0 || this.isAt(slots[slot]! - 1, source, start)) return slot;
    }
  }

  private reindex(): void {
    const slots = new Int32Array(2 ** Math.ceil(Math.log2(this.size * 4 + 16)));
    const mask = slots.length - 1;
    for (let number = 0; number < this.size; number++) {
      let slot = hashAt(this.bytes, number * this.idSize) & mask;
      while (slots[slot] !== 0) slot = (slot + 1) & mask;
      slots[slot] = number + 1;
    }
    this.slots = slots;
  }
}

/** Ids are hashes already. Their first bytes are passed over, because some projects choose those. */
function hashAt(source: Uint8Array, start: number): number {
  return source[start + 8]! | (source[start + 9]! << 8) | (source[start + 10]! << 16) | (source[start + 11]! << 24);
}
