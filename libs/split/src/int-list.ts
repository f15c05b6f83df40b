/** Stands for no commit, tree or image wherever those are numbered. */
export const NONE = -1;

/** A growing list of 32-bit integers. */
export class IntList {
  length: number;

  /** `items` may be longer than the list once it has grown. */
  constructor(public items: Int32Array = new Int32Array(0)) {
    this.length = items.length;
  }

  push(value: number): void {
    if (this.length === this.items.length) {
      const grown = new Int32Array(this.length * 2 + 16);
      grown.set(this.items);
      this.items = grown;
    }
    this.items[this.length++] = value;
  }

  pack(): Int32Array {
    return this.items.subarray(0, this.length);
  }
}
