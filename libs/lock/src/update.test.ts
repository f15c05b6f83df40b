import { readJson, writeFiles } from '@kerf/harness';
import { describe, expect, test } from 'vitest';
import type { UpdateOptions } from './index';
import {
  check,
  configure,
  faultOf,
  installed,
  lock,
  lockedIn,
  lonePackage,
  members,
  monorepo,
  publish,
  type Releases,
  REPOSITORIES,
  update,
} from './testing/fixture';

const NAMES = ['x/top', 'x/shared', 'x/deep', 'y/other'];
const require = { 'x/top': '*', 'x/shared': '*', 'y/other': '*' };

function releasesAt(...versions: string[]): Releases {
  const links = (name: string) => (name === 'x/top' ? { require: { 'x/shared': '*', 'x/deep': '*' } } : {});
  return Object.fromEntries(versions.flatMap((version) => NAMES.map((name) => [`${name} ${version}`, links(name)])));
}

function branchAt(repository: string, digit: string) {
  const reference = digit.repeat(40);
  return {
    source: { type: 'git', url: `https://example.org/${repository}.git`, reference },
    dist: { type: 'zip', url: `https://api.github.com/repos/acme/${repository}/zipball/${reference}`, reference },
  };
}

const kinds = [
  { kind: 'a lone package', file: 'composer.lock', manifest: 'composer.json', create: () => lonePackage({ require }) },
  {
    kind: 'a workspace',
    file: 'kerf.lock',
    manifest: 'packages/a/composer.json',
    create: () => monorepo({ a: { require }, b: {} }),
  },
];

describe.each(kinds)('in $kind', ({ file, manifest, create }) => {
  /** Locked at 1.0.0, with newer versions out. */
  async function outdated(): Promise<string> {
    const root = create();
    await lock(publish(root, releasesAt('1.0.0')));
    return publish(root, releasesAt('0.9.0', '1.0.0', '1.0.1', '1.1.0', '2.0.0'));
  }
  const moved = (root: string) => lockedIn(root, file).filter((label) => !label.endsWith(' 1.0.0'));
  const at = (version: string, ...names: string[]) => names.sort().map((name) => `${name} ${version}`);
  const requiring = (root: string, links: object) =>
    writeFiles(root, { [manifest]: { ...readJson(root, manifest), require: links } });

  test.each<[string, UpdateOptions, string[]]>([
    ['everything', {}, at('2.0.0', ...NAMES)],
    ['one name, in any letter case', { packages: ['X/Top'] }, at('2.0.0', 'x/top')],
    ['a pattern', { packages: ['x/*'] }, at('2.0.0', 'x/top', 'x/shared', 'x/deep')],
    ['-w', { packages: ['x/top'], dependencies: 'non-root' }, at('2.0.0', 'x/top', 'x/deep')],
    ['-W', { packages: ['x/top'], dependencies: 'all' }, at('2.0.0', 'x/top', 'x/shared', 'x/deep')],
    [
      '-W with minimal changes',
      { packages: ['x/top'], dependencies: 'all', minimalChanges: true },
      at('2.0.0', 'x/top'),
    ],
    ['a name with a constraint', { packages: ['x/top:^1.0'] }, at('1.1.0', 'x/top')],
    ['to the lowest', { preferLowest: true }, at('0.9.0', ...NAMES)],
    ['patches only', { patchOnly: true }, at('1.0.1', ...NAMES)],
    ['root requirements', { rootRequirements: true }, at('2.0.0', 'x/top', 'x/shared', 'y/other')],
  ])('update moves %s', async (_, options, expected) => {
    const root = await outdated();
    await update(root, options);
    expect(moved(root)).toEqual(expected);
    expect(await check(root)).toEqual([]);
  });

  test('update warns of a name that matches nothing', async () => {
    expect(await update(await outdated(), { packages: ['x/tpo'] })).toMatchObject({
      changes: [],
      warnings: [expect.stringContaining('x/tpo')],
    });
  });

  test('a new release makes no lock stale, and lock moves only what no longer fits', async () => {
    const root = await outdated();
    expect(await check(root)).toEqual([]);
    expect((await lock(root)).changes).toEqual([]);
    expect(await check(requiring(root, { ...require, 'y/other': '^1.1' }))).toMatchObject([
      { code: 'lock-stale', exitCode: 4 },
    ]);
    expect((await lock(root)).operations).toEqual([{ kind: 'upgrade', name: 'y/other', from: '1.0.0', to: '1.1.0' }]);
  });

  test('lock asks no repository while the locked versions fit', async () => {
    const root = writeFiles(await outdated(), { repository: null });
    await lock(requiring(root, { 'x/top': '^1.0' }));
    expect(lockedIn(root, file)).toEqual(at('1.0.0', 'x/top', 'x/shared', 'x/deep'));
  });

  test('a malformed constraint is named with its line', async () => {
    const fault = await faultOf(update(requiring(create(), { 'x/top': 'newest!' })));
    expect(fault).toMatchObject({ code: 'root-invalid', location: { file: manifest, line: expect.any(Number) } });
  });

  test('other repositories keep the versions and renew the URLs', async () => {
    const root = await outdated();
    const dist = { type: 'zip', url: 'https://example.org/other.zip' };
    const versions = ['1.0.0', '2.0.0'].map((version) => ({ name: 'y/other', version, dist }));
    const holder = file === 'kerf.lock' ? 'kerf.config.json' : manifest;
    writeFiles(root, {
      [holder]: { ...readJson(root, holder), repositories: [{ type: 'package', package: versions }, ...REPOSITORIES] },
    });
    await (file === 'kerf.lock' ? lock(root) : update(root, { mirrors: true }));
    expect(moved(root)).toEqual([]);
    expect(readJson(root, file).packages.at(-1).dist).toEqual(dist);
  });

  test('mirrors renews the URLs of a branch, and keeps its commit and links', async () => {
    const root = requiring(create(), { 'x/top': 'dev-main' });
    await lock(publish(root, { 'x/top dev-main': branchAt('old', 'a') }));
    publish(root, { 'x/top dev-main': { ...branchAt('new', 'b'), require: { 'x/later': '*' } } });
    await update(root, { mirrors: true });
    expect(readJson(root, file).packages).toMatchObject([branchAt('new', 'a')]);
  });

  test('an update does not keep a version that has since been reported as malware', async () => {
    const root = await outdated();
    const index = readJson(root, 'repository/packages.json');
    writeFiles(root, {
      'repository/packages.json': {
        ...index,
        'metadata-url': '%package%.json',
        filter: { metadata: true, lists: { malware: { enabled: true } } },
      },
      'repository/x/deep.json': { filter: { malware: [{ id: 'M-1', constraint: '1.0.0' }] } },
    });
    for (const options of [{ packages: ['y/other'] }, { mirrors: true }]) {
      expect(await faultOf(update(root, options))).toMatchObject({
        exitCode: 2,
        message: expect.stringMatching(/^x.deep 1.0.0 .*M-1/),
      });
    }
    await update(root, { packages: ['y/other'], blocking: false });
    await update(root, { packages: ['x/deep'] });
    expect(moved(root)).toEqual(at('2.0.0', 'x/deep', 'y/other'));
  });

  test('update refuses an empty name, as an unset variable gives', async () => {
    expect((await faultOf(update(create(), { packages: [''] }))).code).toBe('update-usage');
  });
});

test('with other repositories, a branch keeps its commit unless it now comes from a fork', async () => {
  const root = monorepo({ a: { require: { 'x/top': 'dev-main' } } }, { 'x/top dev-main': branchAt('old', 'a') });
  await lock(root);
  const lockedWith = async (name: string, entry: object) => {
    const added = { type: 'package', package: { name, version: 'dev-main', ...entry } };
    await lock(configure(root, { repositories: [added, ...REPOSITORIES] }));
    return readJson(root, 'kerf.lock').packages;
  };
  publish(root, { 'x/top dev-main': branchAt('old', 'b') });
  expect(await lockedWith('x/unrelated', {})).toMatchObject([branchAt('old', 'a')]);
  expect(await lockedWith('x/top', branchAt('fork', 'c'))).toMatchObject([branchAt('fork', 'c')]);
});

describe('in a workspace, update', () => {
  async function outdated(config = {}): Promise<string> {
    const root = monorepo(
      { a: { require: { 'x/top': '*' } }, b: { require: { 'y/other': '*' } } },
      releasesAt('1.0.0'),
      config,
    );
    await lock(root);
    return publish(root, releasesAt('1.0.0', '2.0.0'));
  }

  test.each<UpdateOptions>([{ member: 'b' }, { packages: ['acme/b'], dependencies: 'all' }])(
    '%j moves what that member needs',
    async (options) => {
      expect((await update(await outdated(), options)).operations).toMatchObject([{ name: 'y/other', to: '2.0.0' }]);
    },
  );

  test('says that a member itself cannot move', async () => {
    expect(await update(await outdated(), { packages: ['acme/b'] })).toMatchObject({
      changes: [],
      warnings: [expect.stringContaining('-p acme/b')],
    });
  });

  test("reaches an isolated member's packages", async () => {
    const root = await outdated({ packages: ['packages/*', { path: 'packages/b', isolate: true }] });
    expect((await update(root, { packages: ['y/other'] })).warnings).toEqual([]);
    expect(await installed(root, { member: 'b' })).toEqual(['y/other 2.0.0']);
    expect(await installed(root, { member: 'a' })).toContain('x/top 1.0.0');
  });

  test("takes stability from the root composer.json, and a member's flags", async () => {
    const root = monorepo(
      { a: { require: { 'x/lib': '*@beta' } } },
      { 'x/lib 1.0.0': {}, 'x/lib 2.0.0-beta1': {}, 'x/lib 3.0.0-alpha1': {} },
    );
    const after = async (options?: UpdateOptions) => (await update(root, options), lockedIn(root));
    expect(await after()).toEqual(['x/lib 2.0.0-beta1']);
    writeFiles(root, {
      ...members({ a: { require: { 'x/lib': '*' } } }),
      'composer.json': { 'minimum-stability': 'alpha' },
    });
    expect(await after()).toEqual(['x/lib 3.0.0-alpha1']);
    expect(await after({ preferStable: true })).toEqual(['x/lib 1.0.0']);
  });
});
