import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parsePrefixes } from './prefixes';

const parts = fc.array(fc.constantFrom('a', 'b c', '-x', '.a', 'é'), { minLength: 1, maxLength: 3 });
const slash = fc.constantFrom('/', '//', '/./');
const end = fc.constantFrom('', '/', '/.');

test('a prefix means the same with spare slashes and dots', () => {
  fc.assert(
    fc.property(fc.array(parts, { minLength: 1, maxLength: 4 }), slash, end, (paths, between, after) => {
      const [from, to = '', ...exclude] = paths.map((path) => path.join('/'));
      const text = paths.map((path) => path.join(between) + after).join(':');
      expect(parsePrefixes([text])).toEqual([{ from, to, exclude }]);
    }),
  );
});

test('a way out of the tree is refused wherever it stands', () => {
  const way = fc.constantFrom('..', '.git', '.GIT');
  fc.assert(
    fc.property(parts, fc.constantFrom('/', ':', '::'), way, end, (path, between, last, after) => {
      expect(() => parsePrefixes([path.join('/') + between + last + after])).toThrow(`has "${last}" in a path`);
    }),
  );
});
