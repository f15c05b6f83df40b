const NEWLINE = 0x0a;
const SPACE = 0x20;
const ZERO = 0x30;
const NOTHING = Buffer.alloc(0);

/** Gets the content of each answer unless the object is missing, and the words of its header before the last. */
export type BatchReceiver = (content: Buffer | undefined, words: string) => void;

/** Cuts the output of `git cat-file --batch` into answers. Only an answer that spans chunks is copied. */
export class BatchParser {
  private partialHeader: Buffer = NOTHING;
  private partial?: { words: string; bytes: Buffer; filled: number };

  constructor(private readonly receive: BatchReceiver) {}

  push(next: Buffer): void {
    const chunk = this.partialHeader.length === 0 ? next : Buffer.concat([this.partialHeader, next]);
    let position = this.partial ? this.fill(this.partial, chunk, 0) : 0;
    for (let lineEnd = position; lineEnd < chunk.length; lineEnd++) {
      if (chunk[lineEnd] === NEWLINE) lineEnd = position = this.takeAnswer(chunk, position, lineEnd);
    }
    this.partialHeader = position < chunk.length ? chunk.subarray(position) : NOTHING;
  }

  /** A header ends in the size, or in a word such as `missing`. A newline follows the content. */
  private takeAnswer(chunk: Buffer, lineStart: number, lineEnd: number): number {
    let size = 0;
    let wordStart = lineEnd;
    for (let scale = 1; wordStart > lineStart && chunk[wordStart - 1] !== SPACE; scale *= 10) {
      size += (chunk[--wordStart]! - ZERO) * scale;
    }
    const words = wordStart === lineStart ? '' : chunk.toString('latin1', lineStart, wordStart - 1);
    const start = lineEnd + 1;
    if (chunk[wordStart]! > ZERO + 9) {
      this.receive(undefined, words);
      return start;
    }
    if (start + size < chunk.length) {
      this.receive(chunk.subarray(start, start + size), words);
      return start + size + 1;
    }
    this.partial = { words, bytes: Buffer.allocUnsafe(size + 1), filled: 0 };
    return this.fill(this.partial, chunk, start);
  }

  private fill(partial: NonNullable<BatchParser['partial']>, chunk: Buffer, start: number): number {
    const copied = chunk.copy(partial.bytes, partial.filled, start);
    partial.filled += copied;
    if (partial.filled === partial.bytes.length) {
      this.partial = undefined;
      this.receive(partial.bytes.subarray(0, -1), partial.words);
    }
    return start + copied;
  }
}
