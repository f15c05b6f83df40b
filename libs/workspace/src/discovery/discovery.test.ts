import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { commit, createRepository, git, tempDirectory, writeFiles } from '@kerf/harness';
import { describe, expect, test } from 'vitest';
import {
  memberVersions,
  openMonorepo,
  type OpenOptions,
  openWorkspace,
  packagesAtRef,
  resolveRemote,
  workspaceAtCommit,
} from '../index';
import { faultsOf } from '../testing/fixture';

const manifest = (name: string, rest = {}) => ({ name: `acme/${name}`, ...rest });
const BASE = {
  'kerf.config.yaml': 'packages:\n  - path: packages/*\n    remote: git@example.org:acme/{name}.git\n',
  'packages/a/composer.json': manifest('a'),
  'packages/b/composer.json': manifest('b'),
};
const names = async (options: OpenOptions) => (await openWorkspace(options)).packages.map(({ name }) => name);

describe('a work tree', () => {
  test('installed, ignored and nested repositories are no packages; an untracked one is', async () => {
    const cwd = createRepository({ ...BASE, 'kerf.config.yaml': "packages: ['packages/**']", '.gitignore': 'build\n' });
    writeFiles(cwd, {
      'packages/a/vendor/x/y/composer.json': manifest('installed'),
      'packages/a/node_modules/y/composer.json': manifest('npm'),
      'packages/build/composer.json': manifest('ignored'),
      'packages/nested/composer.json': manifest('nested'),
      'packages/né w/composer.json': manifest('new'),
    });
    git(join(cwd, 'packages/nested'), 'init', '--quiet');
    commit(join(cwd, 'packages/nested'), 'Start');
    git(cwd, 'add', 'packages/nested');
    expect(await names({ cwd })).toEqual(['acme/a', 'acme/b', 'acme/new']);
  });

  test('a sparse checkout still has every package', async () => {
    const cwd = createRepository(BASE);
    git(cwd, 'sparse-checkout', 'set', 'packages/a');
    expect(await names({ cwd })).toEqual(['acme/a', 'acme/b']);
    writeFiles(cwd, { 'packages/a': null });
    expect(await names({ cwd })).toEqual(['acme/b']);
  });

  test('a config in a subdirectory gives prefixes from the top, also in a linked worktree', async () => {
    const main = createRepository(
      Object.fromEntries(Object.entries(BASE).map(([path, file]) => [`php/${path}`, file])),
    );
    const linked = join(tempDirectory(), 'linked tree');
    git(main, 'worktree', 'add', '--quiet', '--detach', linked);
    for (const from of [undefined, 'index'] as const) {
      const { packages } = await openWorkspace({ cwd: join(linked, 'php/packages/b'), from });
      expect(packages.map(({ path, prefixes }) => [path, prefixes[0].from])[0]).toEqual([
        'packages/a',
        'php/packages/a',
      ]);
    }
  });

  test('a named config speaks of the repository, wherever it lies', async () => {
    const cwd = createRepository({ ...BASE, 'ci/split.yaml': 'packages: [packages/b]' });
    const outside = join(
      writeFiles(tempDirectory(), { 'kerf.config.yaml': 'packages: [packages/a]' }),
      'kerf.config.yaml',
    );
    expect(await names({ cwd, configFile: 'ci/split.yaml' })).toEqual(['acme/b']);
    expect(await names({ cwd: join(cwd, 'ci'), configFile: outside, from: 'index' })).toEqual(['acme/a']);
  });

  test.each([
    ['duplicate-package', { 'packages/b/composer.json': manifest('A') }],
    ['duplicate-mirror', { 'packages/b/composer.json': { name: 'other/a' } }],
    ['package-unnamed', { 'packages/b/composer.json': {} }],
    ['member-version-invalid', { 'packages/b/composer.json': manifest('b', { version: 'next' }) }],
    ['config-invalid', { 'kerf.config.yaml': '' }],
    ['no-packages', { packages: null }],
  ])('%s', async (code, files) => {
    const faults = await faultsOf(openWorkspace({ cwd: writeFiles(writeFiles(tempDirectory(), BASE), files) }));
    expect(faults).toMatchObject([{ code, location: { file: expect.any(String) } }]);
  });

  test('of two equal keys in a manifest the last counts, with a warning', async () => {
    const twice = '{\n"name": "acme/b",\n"require": {\n"php": ">=8.1",\n"php": ">=8.2"}}';
    const cwd = writeFiles(tempDirectory(), { ...BASE, 'packages/b/composer.json': twice });
    const { members, warnings } = await openWorkspace({ cwd });
    expect(members.get('acme/b')?.manifest.require.get('php')).toBe('>=8.2');
    expect(warnings).toMatchObject([{ location: { file: 'packages/b/composer.json', line: 5 } }]);
  });

  test('a package that is a symlink is named as such', async () => {
    const cwd = writeFiles(tempDirectory(), { ...BASE, 'kerf.config.yaml': 'packages:\n  - packages/a\n  - link\n' });
    symlinkSync('packages/b', join(cwd, 'link'));
    expect(await faultsOf(openWorkspace({ cwd }))).toMatchObject([
      { code: 'package-not-a-directory', location: { line: 3 } },
    ]);
  });

  test('an unset variable is an error only when the remote is used', async () => {
    const config = 'packages:\n  - path: packages/*\n    remote: https://${MIRROR_HOST}/{name}.git\n';
    const workspace = await openWorkspace({
      cwd: writeFiles(tempDirectory(), { ...BASE, 'kerf.config.yaml': config }),
    });
    const [first] = workspace.packages;
    expect(() => resolveRemote(workspace, first!, first!.remotes[0]!)).toThrow(/MIRROR_HOST, which is unset/);
    const withHost = { ...workspace, env: { MIRROR_HOST: 'example.org' } };
    expect(resolveRemote(withHost, first!, first!.remotes[0]!)).toBe('https://example.org/a.git');
  });
});

describe('the index and commits', () => {
  test('each source has its own packages', async () => {
    const cwd = createRepository(BASE);
    writeFiles(cwd, { 'packages/c/composer.json': manifest('c'), 'packages/d/composer.json': manifest('d') });
    git(cwd, 'add', 'packages/c');
    expect(await names({ cwd })).toEqual(['acme/a', 'acme/b', 'acme/c', 'acme/d']);
    expect(await names({ cwd, from: 'index' })).toEqual(['acme/a', 'acme/b', 'acme/c']);
    const bare = tempDirectory();
    git(cwd, 'clone', '--quiet', '--bare', '.', bare);
    expect(await names({ cwd: bare })).toEqual(['acme/a', 'acme/b']);
  });

  test('an old commit is read with the current config, through a move and a broken manifest', async () => {
    const cwd = createRepository({ 'lib/A/composer.json': manifest('a'), 'packages/b/composer.json': '{ broken' });
    const old = git(cwd, 'rev-parse', 'HEAD');
    const config = 'packages:\n  - packages/*\n  - { path: packages/a, was: lib/A }\n';
    commit(cwd, 'Move', { ...BASE, lib: null, 'kerf.config.yaml': config, 'packages/c/composer.json': manifest('c') });
    const monorepo = await openMonorepo({ cwd });
    expect((await packagesAtRef(monorepo, old)).map(({ name }) => name)).toEqual(['acme/a', 'acme/b']);
    expect(await workspaceAtCommit(monorepo, old)).toEqual({ unverified: 'it has no kerf config' });
  });

  test('a config that is code never runs from the index or another commit', async () => {
    const [safe, unsafe] = ["export default { packages: ['packages/*'] };", 'throw new Error("ran");'];
    const cwd = createRepository({ ...BASE, 'kerf.config.yaml': null, 'kerf.config.mjs': unsafe });
    const old = git(cwd, 'rev-parse', 'HEAD');
    writeFiles(cwd, { 'kerf.config.mjs': safe });
    expect(await faultsOf(openWorkspace({ cwd, from: 'index' }))).toMatchObject([{ code: 'config-not-staged' }]);
    const [current, monorepo] = [commit(cwd, 'Mend'), await openMonorepo({ cwd })];
    expect((await workspaceAtCommit(monorepo, old)).unverified).toMatch(/is code/);
    expect((await workspaceAtCommit(monorepo, current)).workspace?.members.size).toBe(2);
  });
});

test('a version comes from the config, the manifest, a branch alias, or the highest reachable tag', async () => {
  const aliases = { 'dev-next': '4.0-dev', 'dev-main': '3.1-dev' };
  const cwd = createRepository({
    ...BASE,
    'kerf.config.yaml': 'packages:\n  - packages/*\n  - { path: packages/b, version: 1.10 }\n',
    'packages/c/composer.json': manifest('c', { version: 'v2.0.1' }),
    'packages/d/composer.json': manifest('d', { extra: { 'branch-alias': aliases } }),
  });
  for (const tag of ['v0.10.0', 'v0.9.0', 'nightly']) git(cwd, 'tag', tag);
  git(cwd, 'tag', 'v9.0.0', git(cwd, 'commit-tree', '-m', 'Elsewhere', 'HEAD^{tree}'));
  const versions = await memberVersions(await openWorkspace({ cwd }));
  expect([...versions.values()].map(({ version }) => version)).toEqual(['0.10.0', '1.10', '2.0.1', '3.1.x-dev']);
});
