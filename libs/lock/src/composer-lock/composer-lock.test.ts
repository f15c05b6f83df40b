import {
  commit,
  createRepository,
  findProgram,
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
import {
  check,
  faultOf,
  installed,
  labels,
  lock,
  lockedIn,
  lonePackage,
  open,
  project,
  update,
} from '../testing/fixture';

const composer = (cwd: string, ...args: string[]) => succeeds(run(cwd, 'composer', args));

const RELEASES = {
  'x/base 1.0.0': { feature: { extra: { require: { 'x/extra': '*' } } } },
  'x/extra 1.0.0': {},
  'x/unit 1.0.0': { require: { 'x/both': '*' } },
  'x/both 1.0.0': {},
  'x/yaml dev-main': { require: { 'x/both': '*' } },
};
const MANIFEST = {
  name: 'acme/lone',
  description: 'A library',
  license: 'MIT',
  require: { 'x/base': '^1.0' },
  'require-dev': { 'x/unit': '^1.0' },
  extra: {
    'require-feature': { 'x/base': ['extra'] },
    feature: { yaml: { require: { 'x/yaml': 'dev-main', 'x/base': '^1.0' } }, empty: {} },
  },
};

describe("a lone package's composer.lock", () => {
  test('has a section for each feature, and installs any choice without a solve', async () => {
    const root = lonePackage(MANIFEST, RELEASES);
    await update(root);
    const json = readJson(writeFiles(root, { repository: null }), 'composer.lock');
    expect(labels(json.packages)).toEqual(['x/base 1.0.0', 'x/extra 1.0.0']);
    expect(labels(json['packages-dev'])).toEqual(['x/both 1.0.0', 'x/unit 1.0.0']);
    expect(labels(json['packages-feature'].yaml)).toEqual(['x/both 1.0.0', 'x/yaml dev-main']);
    expect(json['packages-feature'].empty).toEqual([]);

    expect(await installed(root, { dev: false, features: [] })).toEqual(labels(json.packages));
    const projection = await project(root, { features: ['yaml'] });
    expect(labels(projection.lock['packages-dev'])).toEqual(['x/unit 1.0.0']);
    expect(projection.lock['stability-flags']).toEqual({ 'x/yaml': 20 });
    expect(Object.fromEntries(projection.enabledFeatures)).toEqual({ 'acme/lone': ['yaml'], 'x/base': ['extra'] });
    expect((await faultOf(project(root, { features: ['yml'] }))).hint).toContain('yaml and empty');
  });

  test('is stale when a feature changes, which the content-hash does not cover', async () => {
    const withFeature = (name: string) => ({ feature: { one: { require: { [name]: '*' } } } });
    const root = lonePackage(withFeature('x/both'), RELEASES);
    await lock(root);
    writeFiles(root, { 'composer.json': { ...readJson(root, 'composer.json'), ...withFeature('x/extra') } });
    expect(await check(root)).toMatchObject([{ details: ['the features in composer.json have changed'] }]);
  });

  test('follows the variables COMPOSER and COMPOSER_ROOT_VERSION, else the branch', async () => {
    const root = createRepository({ 'composer.json': {}, 'other.json': {} });
    git(root, 'branch', '--move', '2.x');
    expect(await open(root)).toMatchObject({ version: '2.x-dev', lockPath: 'composer.lock' });
    const env = { COMPOSER: 'other.json', COMPOSER_ROOT_VERSION: '3.1.0' };
    expect(await open(root, env)).toMatchObject({ version: '3.1.0', lockPath: 'other.lock' });
  });

  test.skipIf(lacks('php'))('is resolved for the local PHP', async () => {
    const local = (await succeeds(run(tempDirectory(), findProgram('php')!, ['-r', 'echo PHP_MAJOR_VERSION;']))).stdout;
    const needing = (require: object) => ({ require });
    const root = lonePackage(needing({ 'x/lib': '*' }), {
      'x/lib 1.0.0': needing({ php: `^${local}.0`, 'ext-pcre': '*', 'lib-pcre': '>=8' }),
      'x/lib 2.0.0': needing({ php: '>=99' }),
      'x/lib 3.0.0': needing({ 'ext-absent': '*' }),
    });
    await update(root);
    expect(lockedIn(root, 'composer.lock')).toEqual(['x/lib 1.0.0']);
  });
});

describe.skipIf(lacks('php', 'composer'))('stock Composer', () => {
  /** As text, since JavaScript would reorder the keys and round the numbers. */
  const AWKWARD = String.raw`"Grüße": "日本語 😀 \u00e9 a/b a\/b <&'> \" \\ \t \u2028 \u007f", "empty": {}, "list": [], "nested": [{}, {"0": {}}],
    "numeric": {"10": 1, "2": 2, "b": 3}, "listlike": {"0": "a", "1": "b"}, "": null, "__proto__": {"a": true},
    "numbers": [1.0, 0.00001, 0.0001, 1e3, 1.5e300, -0, -0.0, 9007199254740993, 18446744073709551616, 1e15, 1e17],`;

  test('takes the lock as fresh and installs it without features, whatever the manifest holds', async () => {
    const root = lonePackage({ ...MANIFEST, config: { 'sort-packages': true, platform: { php: '8.1.0' } } }, RELEASES);
    writeFiles(root, {
      'composer.json': readText(root, 'composer.json').replace('"extra": {', `"extra": {${AWKWARD}`),
    });
    await update(root);
    await composer(root, 'validate', '--strict');
    expect((await composer(root, 'install')).stderr).not.toMatch(/not up to date|warning/i);
    const { packages } = readJson(root, 'vendor/composer/installed.json');
    expect(labels(packages)).toEqual(await installed(root, { features: [] }));
  });

  test('writes a lock that kerf keeps, until it has dropped the features', async () => {
    const entries = Object.entries(RELEASES).map(([key, rest]) => ({
      name: key.split(' ')[0],
      version: key.split(' ')[1],
      type: 'metapackage',
      ...rest,
    }));
    const repositories = [{ type: 'package', package: entries }, { 'packagist.org': false }];
    const require = { 'x/unit': '^1.0', 'x/yaml': 'dev-main as 2.0.0', 'x/base': '*' };
    const root = createRepository();
    commit(root, 'Start', { 'composer.json': { require, repositories } });
    await composer(root, 'update', '--no-install');
    expect((await lock(root)).changes).toEqual([]);

    writeFiles(root, { 'composer.json': { require, repositories, 'require-feature': { 'x/base': ['extra'] } } });
    expect(await check(root)).toMatchObject([{ details: [expect.stringContaining('composer update')] }]);
    expect((await lock(root)).operations).toEqual([{ kind: 'add', name: 'x/extra', to: '1.0.0' }]);
  });
});
