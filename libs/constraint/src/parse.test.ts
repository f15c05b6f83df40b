import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { MAX_CONSTRAINT_LENGTH, parseConstraint, tryParseConstraint } from './parse';
import { inlineAliasOf, pinnedReferenceOf, stabilityFlagOf } from './root-markers';
import { matches } from './sets';
import { constraintText, jumble } from './testing/arbitraries';
import { parseVersion } from './version';

const invalid = expect.objectContaining({ code: 'invalid-constraint' });

describe('constraints', () => {
  test.each([
    ['^3.1', '3.1.0-dev 3.1.0 3.99.0 3.x-dev', '3.0.9 4.0.0-dev dev-main'],
    ['^0.3', '0.3.0 0.3.9', '0.2.9 0.4.0'],
    ['^0.0.3', '0.0.3 0.0.3.1', '0.0.4'],
    ['~3', '3.0.0 3.9.0', '4.0.0'],
    ['~3.1', '3.1.0 3.9.0', '3.0.0 4.0.0'],
    ['~3.1.4', '3.1.4 3.1.9', '3.1.3 3.2.0'],
    ['3.1.*', '3.1.0-alpha1 3.1.7', '3.0.9 3.2.0-alpha1'],
    ['3.1 - 4', '3.1.0 4.9.0', '3.0.0 5.0.0'],
    ['3.1 - 4.0.1', '4.0.1', '4.0.2'],
    ['>= 3.1, < 4', '3.1.0-beta1 3.9.0', '4.0.0-RC1'],
    ['>3.1 <=4', '3.1.1 4.0.0', '3.1.0 4.0.1'],
    ['>=3.1-stable', '3.1.0', '3.1.0-RC1'],
    ['>=3.1@beta', '3.1.0-beta1', '3.1.0-alpha1'],
    ['!=3.1', '3.0.0 3.1.1 dev-main', '3.1.0'],
    ['^2 | ^4||dev-main', '2.1.0 4.1.0 dev-main', '3.0.0 dev-topic'],
    ['*', '0.0.0 dev-main', ''],
    ['@dev', '3.0.0 dev-main', ''],
    ['dev-main#0123abc as 3.1.0', 'dev-main', '3.1.0'],
    ['>=4 <3', '', '2.0.0 3.5.0 4.0.0'],
  ])('%s', (text, inside, outside) => {
    const words = (list: string) => list.split(' ').filter(Boolean);
    const all = words(`${inside} ${outside}`);
    expect(all.filter((version) => matches(parseConstraint(text), parseVersion(version)))).toEqual(words(inside));
  });

  test.each(['', 'latest', '^', '3.1 ||', '3.1,,4', '>=3.*', '(^3.1)', '^3.1@gamma', 'self.version'])(
    'refuses "%s"',
    (text) => {
      expect(() => parseConstraint(text)).toThrow(invalid);
    },
  );

  test("points Ruby's operator to Composer's", () => {
    const diagnostics = [expect.objectContaining({ hint: 'Write "~" for "~>".' })];
    expect(() => parseConstraint('~>3.1')).toThrow(expect.objectContaining({ diagnostics }));
  });

  test('any text gives nothing, or a set whose edges ascend', () => {
    fc.assert(
      fc.property(fc.oneof(jumble, fc.string()), (text) => {
        const keys = tryParseConstraint(text)?.edges.map((edge) => edge.key) ?? [];
        expect(keys).toEqual([...new Set(keys)].sort());
      }),
      { numRuns: 3000 },
    );
  });
});

describe('limits', () => {
  test('reads thousands of alternatives', () => {
    const text = Array.from({ length: 2000 }, (_, minor) => `1.${minor}`).join('||');
    expect(parseConstraint(text).edges).toHaveLength(4000);
  });

  test('refuses a longer constraint without repeating it', () => {
    const text = '^1 || '.repeat(MAX_CONSTRAINT_LENGTH) + '^2';
    expect(() => parseConstraint(text)).toThrow(/^.{40,100} is longer than 20000 characters\.$/);
  });

  test.each([
    ['nesting', `${'('.repeat(9000)}1${')'.repeat(9000)}`],
    ['digits after a stage', `1.0-beta${'1'.repeat(400)}!`],
    ['digits of a date', `2031${'1'.repeat(400)}!`],
    ['operators', '> '.repeat(9000)],
    ['aliases', '1 as '.repeat(3000)],
  ])('refuses a pile of %s', (_, text) => {
    expect(() => parseConstraint(text)).toThrow(invalid);
  });
});

describe("a root's markers", () => {
  test.each([
    ['^3.1', 'stable', undefined],
    ['^3.1@beta', 'stable', 'beta'],
    ['^3.1@RC || ^4@alpha', 'stable', 'alpha'],
    ['^3.1@stable', 'dev', 'stable'],
    ['3.1.0-RC1', 'stable', 'RC'],
    ['3.1.0-RC1', 'dev', undefined],
    ['dev-main as 3.1.0', 'stable', 'dev'],
  ] as const)('%s under %s has the stability flag %s', (text, minimum, flag) => {
    expect(stabilityFlagOf(text, minimum)).toBe(flag);
  });

  test('each is found in any constraint that it is added to', () => {
    fc.assert(
      fc.property(constraintText, fc.stringMatching(/^[0-9a-f]{7}$/), (text, commit) => {
        expect(stabilityFlagOf(`${text} || ^9@beta`, 'dev')).toBe('beta');
        expect(inlineAliasOf(`${text} || dev-fix#${commit} as 9.1`)?.source.normalized).toBe('dev-fix');
        expect(pinnedReferenceOf(`dev-fix#${commit} as 9.1`)).toBe(commit);
        expect([inlineAliasOf(text), pinnedReferenceOf(text)]).toEqual([undefined, undefined]);
      }),
    );
  });

  test('an inline alias joins two exact versions', () => {
    expect(inlineAliasOf('^2 || dev-main#0123abc as 3.1.0')).toMatchObject({
      source: { normalized: 'dev-main' },
      alias: { text: '3.1.0' },
    });
    expect(inlineAliasOf('^3.1')).toBeUndefined();
    expect(() => inlineAliasOf('^3.1 as 2.0.0')).toThrow(invalid);
  });

  test('only a dev version pins a commit', () => {
    expect(pinnedReferenceOf('3.x-dev#0123abc')).toBe('0123abc');
    expect(pinnedReferenceOf('3.1.0#0123abc')).toBeUndefined();
  });
});
