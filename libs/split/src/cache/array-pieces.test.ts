import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fromPieces, toPieces } from './array-pieces';

/** A view that begins inside its memory, as the packed lists do. */
const numbers = fc.int32Array().map((array) => array.subarray(1));
const bytes = fc.uint8Array().map((array) => Buffer.from(array).subarray(1));

test('a value comes back whole, whatever the lengths of its arrays', () => {
  const entries = fc.array(fc.tuple(fc.string(), fc.oneof(numbers, bytes, fc.string())));
  fc.assert(
    fc.property(entries, (list) => {
      const value = { list: new Map(list) };
      expect(fromPieces(Buffer.concat(toPieces(value)))).toEqual(value);
    }),
  );
});
