import fc from 'fast-check';
import { expect, test } from 'vitest';
import { jsonExcess, MAX_JSON_NESTING } from './json-excess';

test('nesting is counted exactly, whatever the strings hold', () => {
  const depthOf = (value: unknown): number =>
    typeof value === 'object' && value ? 1 + Math.max(0, ...Object.values(value).map(depthOf)) : 0;
  const stringUnit = fc.constantFrom(...'"\\[]{},é');
  fc.assert(
    fc.property(fc.jsonValue({ stringUnit }), (value) => {
      const nestedTo = (depth: number) =>
        '['.repeat(depth - depthOf(value)) + JSON.stringify(value) + ']'.repeat(depth - depthOf(value));
      expect(jsonExcess(nestedTo(MAX_JSON_NESTING))).toBeUndefined();
      expect(jsonExcess(nestedTo(MAX_JSON_NESTING + 1))).toContain('512 levels');
    }),
  );
});

test('values are counted, but not commas in a string', () => {
  const list = '0,'.repeat(5_000_000);
  expect(jsonExcess(`[${list}0]`)).toContain('5 million values');
  expect(jsonExcess(`["${list}"]`)).toBeUndefined();
});
