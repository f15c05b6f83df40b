const COPY = 0x80;
const DEFAULT_COPY_SIZE = 0x10000;

/** Throws a `RangeError` if the delta does not fit the base. */
export function applyDelta(base: Buffer, delta: Buffer): Buffer {
  let position = 0;
  const readSize = (): number => {
    let size = 0;
    for (let scale = 1, byte = 0x80; byte & 0x80; scale *= 128) {
      byte = delta.readUInt8(position++);
      size += (byte & 0x7f) * scale;
    }
    return size;
  };
  /** The bits of `present` say which bytes of the number follow. */
  const readSparse = (present: number): number => {
    let value = 0;
    for (let scale = 1; present > 0; present >>= 1, scale *= 256) {
      if (present & 1) value += delta.readUInt8(position++) * scale;
    }
    return value;
  };
  const baseSize = readSize();
  const result = Buffer.allocUnsafe(readSize());
  let filled = 0;
  while (position < delta.length) {
    const command = delta[position++]!;
    if (command & COPY) {
      const start = readSparse(command & 0x0f);
      filled += base.copy(result, filled, start, start + (readSparse((command >> 4) & 0x07) || DEFAULT_COPY_SIZE));
    } else {
      filled += delta.copy(result, filled, position, (position += command));
    }
  }
  if (baseSize !== base.length || filled !== result.length) throw new RangeError('The delta does not fit its base.');
  return result;
}
