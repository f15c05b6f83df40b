import { existsSync, symlinkSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { tempDirectory, writeFiles } from '@kerf/harness';
import { expect, test } from 'vitest';
import { explainLocked, planUpdate } from './index';
import { faultOf, lonePackage, monorepo, open, update } from './testing/fixture';

test('a member that is reached through a symlink is still part of its workspace', async () => {
  const link = join(tempDirectory(), 'link');
  symlinkSync(monorepo({ a: {} }), link, 'junction');
  for (const path of ['', 'packages/a']) expect((await open(join(link, path))).kind).toBe('workspace');
});

test('a lone package is found from a subdirectory, but not across the top of a checkout', async () => {
  const root = writeFiles(lonePackage({}), {
    '.git/keep': '',
    'src/deep/file': '',
    'other/.git/keep': '',
    'other/src/file': '',
  });
  expect(await open(join(root, 'src/deep'))).toMatchObject({ kind: 'lone', directory: root });
  expect((await faultOf(open(join(root, 'other/src')))).code).toBe('project-not-found');
});

test('a lone package that turns its lock off is resolved, and gets none', async () => {
  const root = lonePackage({ require: { 'x/a': '*' }, config: { lock: false } }, { 'x/a 1.0.0': {} });
  expect((await update(root)).operations).toMatchObject([{ name: 'x/a' }]);
  expect(existsSync(join(root, 'composer.lock'))).toBe(false);
  expect((await faultOf(explainLocked(await open(root), 'x/a'))).code).toBe('lock-disabled');
});

test("the user's platform counts for a lone package, below its own", async () => {
  const config = { config: { platform: { php: '5.6.0' } }, repositories: { 'packagist.org': false } };
  const env = { COMPOSER_HOME: writeFiles(tempDirectory(), { 'config.json': config }) };
  const releases = { 'x/a 1.0.0': {}, 'x/a 2.0.0': { require: { php: '>=7' } } };
  const chosen = async (manifest: object) =>
    (await planUpdate(await open(lonePackage({ require: { 'x/a': '*' }, ...manifest }, releases), env))).operations[0]
      ?.to;
  expect(await chosen({})).toBe('1.0.0');
  expect(await chosen({ config: { platform: { php: '8.0.0' } } })).toBe('2.0.0');
});

test.each(['composer.json', 'composer.lock', 'auth.json'])('a %s past the limit is refused unread', async (file) => {
  const root = writeFiles(lonePackage({}), { [file]: '' });
  truncateSync(join(root, file), 3 * 2 ** 30);
  expect((await faultOf(update(root))).code).toBe('file-too-large');
});

test('an overlong constraint is named by its limit in a root, and never quoted whole', async () => {
  const require = { 'x/b': `${'1.0 || '.repeat(5000)}2.0` };
  expect((await faultOf(update(lonePackage({ require })))).message).toContain('limit of 20000 characters');
  const { text } = await faultOf(update(lonePackage({ require: { 'x/a': '*' } }, { 'x/a 1.0.0': { require } })));
  expect(text).toMatch(/^[^]{1,500}is not a valid constraint[^]{1,200}$/);
});
