const SMALLEST_SLAB = 1 << 16;
const LARGEST_SLAB = 1 << 23;

/** Latin-1 texts by number, in a few large buffers. An object for each would keep the garbage collector busy. */
export class TextStore {
  private readonly slabs: Buffer[] = [Buffer.alloc(0)];
  private used = 0;
  /** Three numbers for each text: its slab, start and end. */
  private readonly places: Int32Array;

  constructor(count: number) {
    this.places = new Int32Array(count * 3);
  }

  /** Returns the text's bytes. */
  set(number: number, text: string): Buffer {
    let slab = this.slabs.at(-1)!;
    if (this.used + text.length >= slab.length) {
      slab = Buffer.allocUnsafe(Math.max(text.length, SMALLEST_SLAB, Math.min(slab.length * 2, LARGEST_SLAB)));
      this.slabs.push(slab);
      this.used = 0;
    }
    const start = this.used;
    this.used += slab.write(text, start, 'latin1');
    this.places.set([this.slabs.length - 1, start, this.used], number * 3);
    return slab.subarray(start, this.used);
  }

  get(number: number): Buffer | undefined {
    const slab = this.places[number * 3]!;
    return slab === 0
      ? undefined
      : this.slabs[slab]!.subarray(this.places[number * 3 + 1], this.places[number * 3 + 2]);
  }
}
