import fc from 'fast-check';

const number = fc.constantFrom('0', '1', '2', '10');
const numbers = (most: number) => fc.array(number, { minLength: 1, maxLength: most }).map((parts) => parts.join('.'));
const joined = (...parts: fc.Arbitrary<string>[]) => fc.tuple(...parts).map((texts) => texts.join(''));
const stage = fc.constantFrom('', '', '', '', '-dev', '-alpha1', '-beta', '-beta2', '-RC1', '-p1');

const release = joined(numbers(4), stage);
const branch = fc.oneof(fc.constantFrom('dev-main', 'dev-topic'), joined(numbers(2), fc.constant('.x-dev')));

export const versionText = fc.oneof({ arbitrary: release, weight: 5 }, branch);

const term = fc.oneof(
  { arbitrary: joined(fc.constantFrom('^', '~', '>=', '>', '<', '<=', '!=', '=', ''), release), weight: 8 },
  joined(fc.constantFrom('', '!='), branch),
  joined(numbers(3), fc.constant('.*')),
  joined(release, fc.constant(' - '), release),
  fc.constant('*'),
);

export const constraintText = fc
  .array(fc.array(term, { minLength: 1, maxLength: 2 }), { minLength: 1, maxLength: 3 })
  .map((alternatives) => alternatives.map((terms) => terms.join(', ')).join(' || '));

/** Pieces of the grammar in any order, which is seldom valid. */
export const jumble = fc
  .array(fc.constantFrom(...'^ ~ > < = ! | , - . * x v @ # + 0 1 27 dev as beta RC é ( ) \t'.split(' '), ' '))
  .map((pieces) => pieces.join(''));
