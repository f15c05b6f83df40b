import { existsSync } from 'node:fs';
import { join } from 'node:path';
import {
  commit,
  createRepository,
  git,
  lacks,
  readJson,
  readText,
  run,
  succeeds,
  tempDirectory,
  writeFiles,
} from '@kerf/harness';
import { describe, expect, test } from 'vitest';
import { applyLock, planLock } from '../index';
import { check, faultOf, labels, lock, members, monorepo, open, publish, update } from '../testing/fixture';

const SHIPPED = 'packages/app/composer.lock';
const RELEASES = { 'psr/log 1.0.0': {}, 'psr/log 2.0.0': {}, 'x/yaml 1.0.0': {} };
const APP = { require: { 'acme/lib': '^1.0' }, feature: { yaml: { require: { 'x/yaml': '^1.0' } } } };
const ALIAS = { extra: { 'branch-alias': { 'dev-main': '1.3.x-dev' } } };

function shipping(remote: string | undefined, lib: object = {}): string {
  const manifests = {
    app: APP,
    lib: { require: { 'psr/log': '*' }, ...lib },
    other: { require: { 'psr/log': '^1.0' } },
  };
  return monorepo(manifests, RELEASES, {
    packages: [
      { path: 'packages/*', remote },
      { path: 'packages/app', 'ship-lock': true },
    ],
  });
}

function tagged(root: string, tag: string): string {
  git(root, 'init', '--quiet');
  commit(root, 'Start');
  git(root, 'tag', tag);
  return root;
}

describe('a shipped lock', () => {
  test("has the workspace's versions, and names a sibling by mirror and tag", async () => {
    const root = tagged(shipping('https://robot:s3cret@example.org/acme/{name}.git'), 'v1.2.0');
    await lock(root);
    const json = readJson(root, SHIPPED);
    expect(labels(json.packages)).toEqual(['acme/lib 1.2.0', 'psr/log 1.0.0']);
    expect(labels(json['packages-feature'].yaml)).toEqual(['x/yaml 1.0.0']);
    expect(json.packages[0].source).toEqual({
      type: 'git',
      url: 'https://example.org/acme/lib.git',
      reference: 'v1.2.0',
    });
    expect(json.packages[0].dist).toBeUndefined();
    expect(existsSync(join(root, 'packages/lib/composer.lock'))).toBe(false);
  });

  test('is reported when it is missing or behind, and follows an update', async () => {
    const root = shipping('git@example.org:acme/{name}.git');
    await lock(root);
    const stale = [{ code: 'shipped-lock-stale', exitCode: 4, location: { file: SHIPPED } }];
    const old = readText(root, SHIPPED);
    expect(await check(writeFiles(root, { [SHIPPED]: null }))).toMatchObject(stale);
    expect((await lock(root)).changes.map(({ path }) => path)).toEqual([SHIPPED]);

    await update(publish(root, { ...RELEASES, 'psr/log 1.1.0': {} }));
    expect(await check(root)).toEqual([]);
    expect(await check(writeFiles(root, { [SHIPPED]: old }))).toMatchObject(stale);
    await lock(root);
    expect(await check(writeFiles(root, members({ app: { ...APP, extra: { new: true } } })))).toMatchObject(stale);
  });

  test('is checked without the variables of a remote', async () => {
    const root = shipping('https://${TOKEN}@${HOST}/acme/{name}.git');
    expect((await faultOf(lock(root))).code).toBe('remote-variable-unset');
    await applyLock(await planLock(await open(root, { HOST: 'example.org' })));
    expect(readJson(root, SHIPPED).packages[0].source.url).toBe('https://example.org/acme/lib.git');
    expect(await check(root)).toEqual([]);
  });

  test('needs a mirror for each sibling, and nothing is written without', async () => {
    const root = shipping(undefined);
    expect((await faultOf(lock(root))).code).toBe('sibling-without-mirror');
    expect(existsSync(join(root, 'kerf.lock'))).toBe(false);
  });

  test.skipIf(lacks('php', 'composer')).each([
    ['tag', {}, 'v1.2.0'],
    ['branch', ALIAS, 'main'],
  ])("installs with stock Composer from a sibling's %s", async (_, lib, expected) => {
    const mirror = createRepository({ 'composer.json': { name: 'acme/lib', ...lib }, 'at.txt': 'v1.2.0' });
    git(mirror, 'tag', 'v1.2.0');
    commit(mirror, 'Go on', { 'at.txt': 'main' });
    const root = tagged(
      monorepo({ app: APP, lib }, RELEASES, {
        packages: [
          { path: 'packages/lib', remote: mirror },
          { path: 'packages/app', 'ship-lock': true },
        ],
      }),
      'v1.2.0',
    );
    await lock(root);
    const checkout = writeFiles(tempDirectory(), {
      'composer.json': readText(root, 'packages/app/composer.json'),
      'composer.lock': readText(root, SHIPPED),
    });
    expect((await succeeds(run(checkout, 'composer', ['install']))).stderr).not.toContain('not up to date');
    expect(readText(checkout, 'vendor/acme/lib/at.txt')).toBe(expected);
  });
});
