import fc from 'fast-check';
import { expect, test } from 'vitest';
import { nameMatcher } from './name-patterns';

test('a pattern matches what its regular expression would', () => {
  const text = (...letters: string[]) => fc.string({ unit: fc.constantFrom(...letters), maxLength: 6 });
  fc.assert(
    fc.property(text('a', 'B', '*'), text('a', 'b'), (pattern, name) => {
      expect(nameMatcher([pattern])(name)).toBe(new RegExp(`^${pattern.replaceAll('*', '.*')}$`, 'i').test(name));
    }),
    { numRuns: 1000 },
  );
});
