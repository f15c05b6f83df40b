import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseShard, takeShard } from './shard';

test('the shards hold every item once, in order and in even parts', () => {
  fc.assert(
    fc.property(fc.array(fc.nat(), { maxLength: 30 }), fc.integer({ min: 1, max: 12 }), (items, count) => {
      const shards = Array.from({ length: count }, (_, index) => takeShard(items, parseShard(`${index + 1}/${count}`)));
      const sizes = shards.map(({ length }) => length);
      expect(shards.flat()).toEqual(items);
      expect(Math.max(...sizes) - Math.min(...sizes)).toBeLessThanOrEqual(1);
    }),
  );
});

test.each(['0/2', '3/2', '1/0', '2', '-1/2', '1/2/3', 'a/b', ''])('"%s" is not a shard', (text) => {
  expect(() => parseShard(text)).toThrow('is not a shard');
});
