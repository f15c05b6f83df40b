/** Bytes that are held so that they can be compared four at a time. */
export class AlignedCopy {
  bytes: Buffer = Buffer.alloc(0);
  length = 0;
  private words: Int32Array = new Int32Array(0);

  set(content: Buffer): void {
    if (content.length > this.bytes.length) {
      this.words = new Int32Array(content.length >> 1 || 1);
      this.bytes = Buffer.from(this.words.buffer);
    }
    this.bytes.set(content);
    this.length = content.length;
  }

  /** The first position from `start` on where another of the same length differs, else the length. */
  difference(other: AlignedCopy, start: number): number {
    const { bytes, words, length } = this;
    const { bytes: otherBytes, words: otherWords } = other;
    let position = start;
    while (position < length && bytes[position] === otherBytes[position]) {
      if (++position % 4 !== 0) continue;
      let word = position >> 2;
      while (word < length >> 2 && words[word] === otherWords[word]) word++;
      position = word << 2;
    }
    return position;
  }
}
