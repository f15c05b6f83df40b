import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { formatConstraint } from './format';
import { parseConstraint } from './parse';
import {
  ANY_VERSION,
  complement,
  intersect,
  intersects,
  isEmpty,
  isSameSet,
  isSubset,
  lowerBound,
  matches,
  union,
  withoutUpperBound,
} from './sets';
import { constraintText, versionText } from './testing/arbitraries';
import { parseVersion } from './version';

const constraint = constraintText.map(parseConstraint);
const versions = [...new Set(fc.sample(versionText, { numRuns: 200, seed: 1 }))].map(parseVersion);

describe('sets of versions', () => {
  test('union, intersection and complement agree with their members', () => {
    fc.assert(
      fc.property(constraint, constraint, (a, b) => {
        const [either, both, notA] = [union(a, b), intersect(a, b), complement(a)];
        return versions.every((version) => {
          const [inA, inB] = [matches(a, version), matches(b, version)];
          return (
            matches(either, version) === (inA || inB) &&
            matches(both, version) === (inA && inB) &&
            matches(notA, version) === !inA
          );
        });
      }),
      { numRuns: 500 },
    );
  });

  test('the laws of sets hold', () => {
    fc.assert(
      fc.property(constraint, constraint, (a, b) => {
        expect(isSameSet(complement(complement(a)), a)).toBe(true);
        expect(isSameSet(union(a, complement(a)), ANY_VERSION)).toBe(true);
        expect(isSameSet(complement(union(a, b)), intersect(complement(a), complement(b)))).toBe(true);
        expect(intersects(a, b)).toBe(!isEmpty(intersect(a, b)));
        expect(isSubset(a, b)).toBe(isSameSet(union(a, b), b));
      }),
      { numRuns: 500 },
    );
  });

  test('ranges that only touch do not intersect', () => {
    expect(intersects(parseConstraint('<=2.0'), parseConstraint('>2.0'))).toBe(false);
    expect(intersects(parseConstraint('<=2.0'), parseConstraint('>=2.0'))).toBe(true);
  });

  test('bounds', () => {
    expect(lowerBound(parseConstraint('^8.1 || >7.4'))).toMatchObject({
      version: { normalized: '7.4.0.0' },
      inclusive: false,
    });
    expect(formatConstraint(withoutUpperBound(parseConstraint('^5.6 || ^7.4')))).toBe('^5.6 || >=7.4');
  });
});

describe('writing a set', () => {
  test.each([
    ['>=3.1 <4', '^3.1'],
    ['^3.1 || ^3.4 || 4.*', '>=3.1 <5.0'],
    ['~3.1.4', '~3.1.4'],
    ['>=3.1 <3.2', '3.1.*'],
    ['!=3.1', '!=3.1.0'],
    ['dev-main || 3.1', '3.1.0 || dev-main'],
    ['x', '*'],
  ])('%s is %s', (text, written) => {
    expect(formatConstraint(parseConstraint(text))).toBe(written);
  });

  test('the complement of a range is a conflict that Composer can read', () => {
    expect(formatConstraint(complement(parseConstraint('^2.0')))).toBe('<2.0 || >=3.0');
  });

  test('it reads back with the same numbered versions', () => {
    fc.assert(
      fc.property(constraint, (set) => {
        const readBack = parseConstraint(formatConstraint(set));
        return versions.every((version) => version.isBranch || matches(readBack, version) === matches(set, version));
      }),
      { numRuns: 1000 },
    );
  });
});
