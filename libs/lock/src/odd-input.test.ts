import { KerfError } from '@kerf/diagnostics';
import { lacks, run, succeeds, tempDirectory, writeFiles } from '@kerf/harness';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { contentHash, planUpdate } from './index';
import { parseLockFile } from './lock-file';
import { libraryVersion } from './platform/libraries';
import { updateScope } from './resolve/update-scope';
import { open, withOneOddValue } from './testing/fixture';

const entry = {
  name: 'x/a',
  version: '1.0.0',
  source: { type: 'git', url: 'https://example.org/a.git', reference: 'v1', mirrors: [{ url: 'https://example.org' }] },
  dist: { type: 'zip', url: 'a.zip' },
  require: { 'x/b': '*' },
  replace: { 'x/old': 'self.version' },
  conflict: { 'x/b': '<1' },
  suggest: { 'x/c': 'For more.' },
  feature: { one: { require: { 'x/b': '*' }, default: true, implies: ['two'] }, two: { provide: { 'x/api': '1' } } },
  bin: ['a'],
  type: 'library',
  keywords: ['a'],
  scripts: { test: 'a' },
  time: '2020-01-01 10:00:00',
};
const branch = { version: 'dev-main', extra: { 'branch-alias': { 'dev-main': '1.x-dev' } }, require: '__unset' };
const login = { username: 'bot', password: 'password' };
const FILES = {
  'composer.json': {
    require: { 'x/a': '*' },
    'minimum-stability': 'dev',
    'prefer-stable': true,
    repositories: [
      { type: 'composer', url: '.', only: ['x/*'], canonical: true },
      { type: 'package', package: { name: 'x/b', version: '1.0.0' } },
      { type: 'path', url: 'libs/*', options: { versions: { 'x/c': '1.0.0' } } },
    ],
    config: {
      platform: { php: '8.1.0' },
      policy: { advisories: { ignore: { 'x/b': { constraint: '*' } }, 'ignore-id': ['A-0'] } },
    },
  },
  'auth.json': {
    'http-basic': { 'example.org': login },
    bearer: { 'example.net': 'a-token' },
    'custom-headers': { 'example.com': ['X-Key: a-key'] },
  },
  'packages.json': {
    'metadata-url': '/%package%.json',
    'available-packages': ['x/a'],
    'security-advisories': { metadata: true },
    filter: { metadata: true, lists: { malware: { enabled: true } } },
  },
  'x/a.json': {
    minified: 'composer/2.0',
    packages: { 'x/a': [entry, branch] },
    'security-advisories': [{ advisoryId: 'A-1', affectedVersions: '<1' }],
    filter: { malware: [{ id: 'M-1', constraint: '>1.0.0' }] },
  },
  'libs/c/composer.json': { name: 'x/c' },
};

function expectUserError(error: unknown) {
  if (!(error instanceof KerfError)) throw error;
}

test('settings and metadata with any one value replaced give a lock or an error for the user', async () => {
  const root = writeFiles(tempDirectory(), FILES);
  const plan = async () => planUpdate(await open(root), { offline: true });
  expect((await plan()).operations.map(({ name, to }) => `${name} ${to}`)).toEqual(['x/a 1.0.0', 'x/b 1.0.0']);
  const property = fc.asyncProperty(withOneOddValue(FILES, 2), async (files) => {
    writeFiles(root, files);
    await plan().catch(expectUserError);
  });
  await fc.assert(property);
});

test('each side of a merge conflict reads as it was, with or without the base and CRLF', () => {
  const lines = fc.array(
    fc.string().map((text) => `${JSON.stringify(text)},`),
    { maxLength: 2 },
  );
  const hunk = fc.record({ common: lines, ours: lines, theirs: lines, base: fc.option(lines) });
  fc.assert(
    fc.property(fc.array(hunk, { minLength: 1, maxLength: 3 }), fc.constantFrom('\n', '\r\n'), (hunks, lineEnd) => {
      const file = (body: string[]) => ['[', ...body, '0]'].join(lineEnd);
      const side = (name: 'ours' | 'theirs') => JSON.parse(file(hunks.flatMap((one) => [...one.common, ...one[name]])));
      const merged = hunks.flatMap(({ common, ours, theirs, base }) =>
        [
          common,
          '<<<<<<< HEAD',
          ours,
          base ? ['||||||| base', ...base] : [],
          '=======',
          theirs,
          '>>>>>>> topic',
        ].flat(),
      );
      expect(parseLockFile(Buffer.from(file(merged)), 'lock', (json) => ({ json }))).toEqual({
        json: side('ours'),
        conflict: { theirs: { json: side('theirs') } },
      });
    }),
  );
});

test('an argument of update gives its name and constraint in each spelling, and any other text no crash', () => {
  const scopeOf = (argument: string) => updateScope({ packages: [argument] }, {}, { roots: [], locked: [] });
  const constraints = fc.constantFrom('^1.2', '>=1 <2', '=1.0', 'dev-a:b');
  fc.assert(
    fc.property(fc.constantFrom(':', '=', ' '), constraints, fc.string(), (separator, constraint, text) => {
      expect(scopeOf(`X/a${separator}${constraint}`).temporaryConstraints).toEqual(new Map([['x/a', constraint]]));
      try {
        scopeOf(text);
      } catch (error) {
        expect(error).toMatchObject({ code: 'update-usage' });
      }
    }),
  );
});

test("a library's version is read from any line of its extension's report", () => {
  fc.assert(
    fc.property(fc.tuple(fc.nat(99), fc.nat(99), fc.nat(99)), fc.string(), ([major, minor, patch], noise) => {
      const read = (name: string, extension: string, line: string) =>
        libraryVersion(name, new Map([[extension, `${noise}\r\n${line}\r\n${noise}`]]));
      const version = `${major}.${minor}.${patch}`;
      expect(read('lib-pcre', 'pcre', `PCRE_VERSION => ${version} 2022-12-11`)).toBe(version);
      expect(read('lib-openssl', 'openssl', `OPENSSL_VERSION_TEXT => OpenSSL ${version}c`)).toBe(`${version}.3`);
      expect(read('lib-ldap-openldap', 'ldap', `Vendor Version => ${major * 10_000 + minor * 100 + patch}`)).toBe(
        version,
      );
    }),
  );
});

test.skipIf(lacks('php'))('the content-hash of any JSON is what PHP makes of it', async () => {
  const stringUnit = fc.oneof(fc.constantFrom(...'01/"\\\u007f\u2028'), fc.string({ unit: 'grapheme', maxLength: 1 }));
  const texts = fc.sample(fc.jsonValue({ stringUnit }), 500).map((extra) => JSON.stringify({ extra }));
  const directory = writeFiles(tempDirectory(), { lines: texts.join('\n') });
  const script = 'foreach (file("lines") as $line) echo md5(json_encode(json_decode($line, true))), "\\n";';
  const { stdout } = await succeeds(run(directory, 'php', ['-r', script]));
  expect(texts.map(contentHash)).toEqual(stdout.trim().split('\n'));
});
