import { findExclusion, parseManifest, withImplied } from '@kerf/manifest';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { listCombinations } from './combinations';
import type { MatrixSettings } from './settings';

const NAMES = ['a', 'b', 'c', 'd', 'e', 'f'];
const few = fc.oneof({ arbitrary: fc.constant([]), weight: 2 }, fc.subarray(NAMES, { maxLength: 2 }));
const declarations = fc.record(
  Object.fromEntries(NAMES.map((name) => [name, fc.record({ implies: few, excludes: few })])),
);

function combinationsOf(feature: object, settings: Partial<MatrixSettings>) {
  const target = { name: 'acme/a', path: '.', directory: '.', manifest: parseManifest({ feature } as never) };
  const defaults = { strategy: 'each', depth: Infinity, limit: 1000, groups: new Map(), skip: new Map() } as const;
  return listCombinations(target, { ...defaults, ...settings });
}

/** By brute force: what each choice of up to `depth` features turns on, if that is allowed. */
function possible(feature: object, depth = Infinity) {
  const { features } = parseManifest({ feature } as never);
  const choices = NAMES.reduce((sets, name) => sets.flatMap((set) => [set, [...set, name]]), [[]] as string[][]);
  const allowed = choices.filter((choice) => choice.length <= depth && !findExclusion(features, choice));
  return [...new Set(allowed.map((choice) => [...withImplied(features, choice)].sort().join('')))].sort();
}

const joined = (lists: string[][]) => lists.map((list) => list.join('')).sort();
const independent = (count: number) => Object.fromEntries(Array.from({ length: count }, (_, at) => [`f${at}`, {}]));

test('the power set is every possible choice up to the depth, once', () => {
  fc.assert(
    fc.property(declarations, fc.integer({ min: 1, max: 6 }), (feature, depth) => {
      expect(joined(combinationsOf(feature, { strategy: 'powerset', depth }))).toEqual(possible(feature, depth));
    }),
  );
});

test('the default is none, each alone, and largest sets that between them hold every feature', () => {
  fc.assert(
    fc.property(declarations, (feature) => {
      const [found, all, single] = [joined(combinationsOf(feature, {})), possible(feature), possible(feature, 1)];
      const isLargest = (set: string) =>
        !all.some((other) => other !== set && [...set].every((x) => other.includes(x)));
      expect(found).toEqual(expect.arrayContaining(single));
      expect(found.filter((set) => !single.includes(set) && !(all.includes(set) && isLargest(set)))).toEqual([]);
      expect(new Set(found.filter(isLargest).join(''))).toEqual(new Set(all.join('')));
    }),
  );
});

test('pairwise shows any two features in every state that they can have', () => {
  const pairsIn = (sets: string[]) =>
    new Set(
      sets.flatMap((set) => NAMES.flatMap((a) => NAMES.map((b) => `${a}${set.includes(a)}${b}${set.includes(b)}`))),
    );
  fc.assert(
    fc.property(declarations, (feature) => {
      const [found, all] = [joined(combinationsOf(feature, { strategy: 'pairwise' })), possible(feature)];
      expect(all).toEqual(expect.arrayContaining(found));
      expect(pairsIn(found)).toEqual(pairsIn(all));
    }),
  );
});

test('40 features give a small matrix, or a refusal with the count', () => {
  expect(combinationsOf(independent(40), {})).toHaveLength(42);
  expect(combinationsOf(independent(40), { strategy: 'pairwise' }).length).toBeLessThan(20);
  expect(combinationsOf(independent(40), { strategy: 'powerset', depth: 2 })).toHaveLength(821);
  expect(() => combinationsOf(independent(40), { strategy: 'powerset' })).toThrow('(up to 1,099,511,627,776)');
});

test('the limit counts only what exclusions allow', () => {
  const names = Object.keys(independent(40));
  const exclusive = Object.fromEntries(names.map((name, at) => [name, { excludes: names.slice(0, at) }]));
  expect(combinationsOf(exclusive, { strategy: 'powerset', limit: 41 })).toHaveLength(41);
});

test('a group is switched as one, and a skip takes out one exact combination with what it implies', () => {
  const feature = { a: {}, b: {}, c: { implies: ['d'] }, d: {} };
  const lists = (...names: string[][]) => new Map([['acme/a', names]]);
  const found = combinationsOf(feature, { strategy: 'powerset', groups: lists(['a', 'b']), skip: lists(['c']) });
  expect(joined(found)).toEqual(['', 'ab', 'abcd', 'abd', 'd']);
});
