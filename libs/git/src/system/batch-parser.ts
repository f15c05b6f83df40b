const NEWLINE = 0x0a;

/** Gets the header line of each answer, and the content unless the object is missing. */
export type BatchReceiver = (header: string, content: Buffer | undefined) => void;

/** Cuts the output of `git cat-file --batch` into answers. Only an answer that spans chunks is copied. */
export class BatchParser {
  private partialHeader = '';
  private partial?: { header: string; bytes: Buffer; filled: number };

  constructor(private readonly receive: BatchReceiver) {}

  push(chunk: Buffer): void {
    let position = this.partial ? this.fill(this.partial, chunk, 0) : 0;
    while (position < chunk.length) {
      const lineEnd = chunk.indexOf(NEWLINE, position);
      if (lineEnd < 0) {
        this.partialHeader += chunk.toString('latin1', position);
        return;
      }
      const header = this.partialHeader + chunk.toString('latin1', position, lineEnd);
      this.partialHeader = '';
      position = this.takeContent(header, chunk, lineEnd + 1);
    }
  }

  /** A header ends in the size, or in a word such as `missing`. A newline follows the content. */
  private takeContent(header: string, chunk: Buffer, start: number): number {
    const size = Number(header.slice(header.lastIndexOf(' ') + 1));
    if (Number.isNaN(size)) {
      this.receive(header, undefined);
      return start;
    }
    if (start + size < chunk.length) {
      this.receive(header, chunk.subarray(start, start + size));
      return start + size + 1;
    }
    this.partial = { header, bytes: Buffer.allocUnsafe(size + 1), filled: 0 };
    return this.fill(this.partial, chunk, start);
  }

  private fill(partial: NonNullable<BatchParser['partial']>, chunk: Buffer, start: number): number {
    const copied = chunk.copy(partial.bytes, partial.filled, start);
    partial.filled += copied;
    if (partial.filled === partial.bytes.length) {
      this.partial = undefined;
      this.receive(partial.header, partial.bytes.subarray(0, -1));
    }
    return start + copied;
  }
}
