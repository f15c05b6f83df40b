import { DefaultDeserializer, DefaultSerializer } from 'node:v8';

/* A value's small outline, followed by its arrays as they lie in memory. Copying those was a fifth of a warm split. */

const WORD = Int32Array.BYTES_PER_ELEMENT;
const PADDING = new Uint8Array(WORD);

function paddingAfter(length: number): number {
  return -length & (WORD - 1);
}

class OutlineWriter extends DefaultSerializer {
  readonly arrays: Uint8Array[] = [];

  _writeHostObject(array: Int32Array | Uint8Array): void {
    this.writeUint32(array.BYTES_PER_ELEMENT);
    this.writeUint32(array.length);
    this.arrays.push(new Uint8Array(array.buffer, array.byteOffset, array.byteLength));
  }
}

class OutlineReader extends DefaultDeserializer {
  constructor(
    outline: Buffer,
    private readonly memory: ArrayBufferLike,
    private position: number,
  ) {
    super(outline);
  }

  _readHostObject(): Int32Array | Buffer {
    const [width, length] = [this.readUint32(), this.readUint32()];
    const start = this.position + paddingAfter(this.position);
    this.position = start + width * length;
    return width === WORD ? new Int32Array(this.memory, start, length) : Buffer.from(this.memory, start, length);
  }
}

/** The value may hold `Int32Array`s and bytes, and no other typed arrays. */
export function toPieces(value: unknown): Uint8Array[] {
  const writer = new OutlineWriter();
  writer.writeHeader();
  writer.writeValue(value);
  const outline = writer.releaseBuffer();
  return [new Uint8Array(Uint32Array.of(outline.length).buffer), outline, ...writer.arrays]
    .flatMap((piece) => [piece, PADDING.subarray(0, paddingAfter(piece.length))])
    .filter(({ length }) => length > 0);
}

/** `bytes` are the pieces joined, and begin at a multiple of four in memory. The value's arrays are views of them. */
export function fromPieces(bytes: Buffer): unknown {
  const outlineEnd = WORD + new Uint32Array(bytes.buffer, bytes.byteOffset, 1)[0]!;
  const reader = new OutlineReader(bytes.subarray(WORD, outlineEnd), bytes.buffer, bytes.byteOffset + outlineEnd);
  reader.readHeader();
  return reader.readValue();
}
