import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { branchAliasOf, versionOfBranch, versionOfTag } from './branches';
import { formatVersion } from './format';
import { jumble, versionText } from './testing/arbitraries';
import { compareVersions, MAX_VERSION_LENGTH, parseVersion, tryParseVersion } from './version';

describe('versions', () => {
  test.each([
    ['3', '3.0.0.0', 'stable'],
    ['v3.14', '3.14.0.0', 'stable'],
    ['3.1.4+build.7', '3.1.4.0', 'stable'],
    ['3.1.4-pl2', '3.1.4.0-patch2', 'stable'],
    ['3.1.4rc2', '3.1.4.0-RC2', 'RC'],
    ['3.1.4-b.3', '3.1.4.0-beta3', 'beta'],
    ['3.1.4-alpha2-dev', '3.1.4.0-alpha2-dev', 'dev'],
    ['3.1.x-dev', '3.1.9999999.9999999-dev', 'dev'],
    ['DEV-Topic/x', 'dev-Topic/x', 'dev'],
    ['dev-main as 3.1.0', 'dev-main', 'dev'],
    ['2031-04-17', '2031.04.17', 'stable'],
  ])('%s is %s', (text, normalized, stability) => {
    expect(parseVersion(text)).toMatchObject({ normalized, stability });
  });

  test.each(['', 'latest', '3.1.4.1.5', '3.1-next', '^3.1', '3.x', '1'.repeat(MAX_VERSION_LENGTH + 1)])(
    'refuses %.20s',
    (text) => {
      expect(() => parseVersion(text)).toThrow(expect.objectContaining({ code: 'invalid-version' }));
    },
  );

  test('sort by number, then by stage', () => {
    const ascending = `dev-main 0.9 1.0-dev 1.0-alpha 1.0-alpha2 1.0-alpha10 1.0-beta1-dev 1.0-beta1 1.0-RC1 1.0 1.0-p1
      1.0.0.1 1.9 1.10 1.x-dev 2.0 2.99999999999999999998 2.99999999999999999999`.split(/\s+/);
    const sorted = ascending.toReversed().sort((a, b) => compareVersions(parseVersion(a), parseVersion(b)));
    expect(sorted).toEqual(ascending);
  });

  test('keep their meaning when written out', () => {
    fc.assert(
      fc.property(versionText, (text) => {
        const version = parseVersion(text);
        expect(parseVersion(formatVersion(version))).toEqual(version);
      }),
    );
  });

  test('any text is refused, or has a normal form that reads as itself', () => {
    fc.assert(
      fc.property(fc.oneof(jumble, versionText), (text) => {
        const version = tryParseVersion(text);
        if (version) expect(tryParseVersion(version.normalized)?.key).toBe(version.key);
      }),
      { numRuns: 2000 },
    );
  });
});

describe('git refs', () => {
  test('any name gives no version, or one that its own text reads as', () => {
    const name = jumble.filter((text) => /^[^\s~^*@]+$/.test(text));
    fc.assert(
      fc.property(name, (ref) => {
        for (const named of [versionOfTag(ref), versionOfBranch(ref)]) {
          if (named) expect(parseVersion(named.text).key).toBe(named.version.key);
        }
      }),
      { numRuns: 1000 },
    );
  });

  test.each([
    ['v3.1', 'v3.1'],
    ['release-3.1.0', '3.1.0'],
    ['3.1.0-dev', undefined],
    ['lib/v3.1.0', undefined],
  ])('the tag %s is %s', (tag, text) => {
    expect(versionOfTag(tag)?.text).toBe(text);
  });

  test.each([
    ['3.x', '3.x-dev'],
    ['3.1', '3.1.x-dev'],
    ['v3', 'v3.x-dev'],
    ['main', 'dev-main'],
    ['fix#7', 'dev-fix+7'],
  ])('the branch %s is %s', (branch, text) => {
    expect(versionOfBranch(branch)?.text).toBe(text);
  });

  test.each([
    ['dev-main', { 'dev-main': '3.1-dev' }, '3.1.x-dev'],
    ['dev-main', { 'dev-other': '3.1-dev' }, undefined],
    ['dev-main', { 'dev-main': '3.1.0' }, undefined],
    ['3.x-dev', { '3.x-dev': '3.1.x-dev' }, '3.1.x-dev'],
    ['3.x-dev', { '3.x-dev': '4.0.x-dev' }, undefined],
  ])('%s with the aliases %j is also %s', (version, aliases, text) => {
    expect(branchAliasOf(version, Object.entries(aliases))?.text).toBe(text);
  });

  test('a default branch stands above all releases unless it has a number', () => {
    expect(branchAliasOf('dev-main', [], true)?.text).toBe('9999999-dev');
    expect(branchAliasOf('3.x-dev', [], true)).toBeUndefined();
  });
});
