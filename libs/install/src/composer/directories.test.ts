import { readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { createRepository, git, readText, tempDirectory, writeFiles } from '@kerf/harness';
import { openProject } from '@kerf/lock';
import { expect, test } from 'vitest';
import { applyInstall, openLockSource, planInstall, requireWorkTree } from '../index';

/** Stands in for Composer, and prints the `config` that it is given. */
const COMPOSER = [process.execPath, '-p', 'JSON.stringify(require(process.env.COMPOSER).config)', '--'] as const;

function lonePackage(manifest: object): string {
  return join(writeFiles(tempDirectory(), { '.git/x': '', 'app/composer.json': manifest }), 'app');
}

async function install(cwd: string, variables: Record<string, string> = {}) {
  const env = { ...process.env, ...variables };
  const project = await openProject({ cwd, env, gitBackend: 'system' });
  const choice = { dev: true, features: 'all' } as const;
  const plan = planInstall(await (await openLockSource(project, {}))(choice), choice, {}, env);
  let config = '';
  await applyInstall(plan, COMPOSER, (event) => void (config = event.type === 'note' ? event.message : ''));
  return { vendor: plan.vendorDirectory, bin: plan.binDirectory, config: JSON.parse(config) };
}

const requiring = (entry: { name: string } & Record<string, unknown>) => ({
  require: { [entry.name]: '*' },
  repositories: [{ type: 'package', package: { version: '1.0.0', ...entry } }],
});
const REFUSED = { code: 'path-outside-repository', diagnostics: [{ location: { file: 'composer.json' } }] };

test.each([
  { 'vendor-dir': '../../out' },
  { 'vendor-dir': '$OUT/vendor' },
  { 'vendor-dir': '%OUT%/vendor' },
  { 'vendor-dir': '{$home}/vendor' },
  { 'vendor-dir': '../.git/hooks' },
  { 'bin-dir': '~/bin' },
  { 'bin-dir': '{$vendor-dir}/../../..' },
])('%j is refused before anything is written', async (config) => {
  const [directory, OUT] = [lonePackage({ config }), tempDirectory()];
  await expect(install(directory, { OUT })).rejects.toMatchObject(REFUSED);
  expect([readdirSync(directory), readdirSync(OUT)]).toEqual([['composer.json'], []]);
});

test.each(['vendor', 'vendor/composer', 'vendor/acme', 'vendor/bin'])('%s may not link outside', async (link) => {
  const [directory, outside] = [lonePackage(requiring({ name: 'acme/log' })), tempDirectory()];
  if (link !== 'vendor') writeFiles(directory, { 'vendor/x': '' });
  symlinkSync(outside, join(directory, link));
  await expect(install(directory)).rejects.toMatchObject(REFUSED);
  expect(readdirSync(outside)).toEqual([]);
});

test("a package's target-dir may not lead outside", async () => {
  const directory = lonePackage(requiring({ name: 'acme/log', 'target-dir': '../../../../../out' }));
  await expect(install(directory)).rejects.toMatchObject(REFUSED);
});

test("any place in the repository will do, and any that the user's environment names", async () => {
  const [directory, outside] = [lonePackage({ config: { 'vendor-dir': '../shared' } }), tempDirectory()];
  expect((await install(directory)).vendor).toBe(join(directory, '../shared'));
  const elsewhere = await install(directory, { COMPOSER_VENDOR_DIR: outside });
  expect(elsewhere).toMatchObject({ vendor: outside, bin: join(outside, 'bin') });
});

test('Composer is not told of a cache outside the repository', async () => {
  const config = { 'cache-files-dir': tempDirectory(), 'cache-vcs-dir': '.cache', 'cache-ttl': 1 };
  expect(Object.keys((await install(lonePackage({ config }))).config)).toEqual(['cache-vcs-dir', 'cache-ttl', 'lock']);
});

test("a symlink in the place of a plugin's stand-in is not written through", async () => {
  const directory = lonePackage(requiring({ name: 'acme/plugin', type: 'composer-plugin' }));
  const outside = writeFiles(tempDirectory(), { file: 'kept' });
  symlinkSync(join(outside, 'file'), join(directory, '.kerf-install.json'));
  await install(directory);
  expect(readText(outside, 'file')).toBe('kept');
});

test('a bare repository has no place to install into', async () => {
  const root = createRepository({ '.kerfrc': 'packages: [a]', 'a/composer.json': { name: 'acme/a' } });
  const bare = tempDirectory();
  git(root, 'clone', '--quiet', '--bare', '.', bare);
  const project = await openProject({ cwd: bare });
  expect(() => requireWorkTree(project)).toThrow('is a bare repository');
});
