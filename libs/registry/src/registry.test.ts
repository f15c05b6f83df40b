import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { tempDirectory, writeFiles } from '@kerf/harness';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { rebaseLocalUrls } from './index';
import { localPathOf, withoutCredentials } from './package-urls';
import { expandMinified } from './repositories/versions';
import { listRepositories } from './settings/repository-list';
import { inline, metadata, NO_PACKAGIST, registryOf, repositoryFiles, versionsOf } from './testing/fixtures';

describe('order', () => {
  const [old, fresh] = [inline('acme/log', '1.0.0'), inline('acme/log', '2.0.0')];

  test('the first repository that knows a name hides the others, which can still be asked why', async () => {
    const registry = registryOf([inline('acme/other', '1.0.0'), old, fresh]);
    expect(await versionsOf(registry, 'Acme/Log')).toEqual(['1.0.0']);
    expect(await registry.findHidden('acme/log', { dev: false })).toEqual([
      { repository: 'package repository 3', versions: fresh.package },
    ]);
  });

  test.each([
    [{ canonical: false }, ['1.0.0', '2.0.0']],
    [{ only: ['ACME/*'] }, ['1.0.0']],
    [{ only: ['acme/http'] }, ['2.0.0']],
    [{ only: [] }, ['2.0.0']],
    [{ exclude: ['*/log'] }, ['2.0.0']],
  ])('%j gives %j', async (filter, expected) => {
    expect(await versionsOf(registryOf([{ ...old, ...filter }, fresh]), 'acme/log')).toEqual(expected);
  });

  test("the user's repositories come after the project's", async () => {
    const repositories = [{ ...fresh, canonical: false }, NO_PACKAGIST];
    const env = { COMPOSER_HOME: writeFiles(tempDirectory(), { 'config.json': { repositories } }) };
    expect(await versionsOf(registryOf([{ ...old, canonical: false }], { env }), 'acme/log')).toEqual([
      '1.0.0',
      '2.0.0',
    ]);
  });
});

describe('the list of repositories', () => {
  const [a, b] = ['a', 'b'].map((url) => ({ type: 'composer', url }));
  const packagist = 'https://repo.packagist.org';

  test.each([
    ['Packagist is last', undefined, [a], ['a', packagist]],
    ['off in a list', undefined, [NO_PACKAGIST, a], ['a']],
    ['off by its old name', undefined, [{ packagist: false }], []],
    ['off in an object', undefined, { mine: a, 'packagist.org': false }, ['a']],
    ['off for the user', { packagist: false }, [a], ['a']],
    ['replaced in its place', undefined, { packagist: b, mine: a }, ['a', 'b']],
    ['replaced by a named entry', [{ ...b, name: 'packagist.org' }], [a], ['a', 'b']],
    ['moved by its URL', undefined, [{ type: 'composer', url: packagist }, a], [packagist, 'a']],
    ["one of the user's turned off", { theirs: b }, { theirs: false }, [packagist]],
  ])('%s', (_, global, project, expected) => {
    const list = listRepositories([{ repositories: global }, { repositories: project }] as never);
    expect(list.map(({ json }) => json['url'])).toEqual(expected);
  });

  test.each([
    [{ type: 'artifact', url: 'zips' }, 'type "artifact"'],
    [{ url: 'x' }, 'not an object with a type'],
    [{ type: 'composer' }, 'has no url'],
    [{ type: 'package', package: { name: 'a/a', version: 'one' } }, 'the version "one"'],
    [{ ...inline('a/a'), only: [], exclude: [] }, 'both "only" and "exclude"'],
  ])('%j is refused before anything is looked up', (repository, message) => {
    expect(() => registryOf([repository])).toThrow(message);
  });
});

describe('a composer repository on disk', () => {
  test('branches are read only on request, and a missing file is an unknown package', async () => {
    const url = repositoryFiles({ 'p2/acme/log~dev.json': metadata('acme/log', ['dev-main']) });
    const registry = registryOf([{ type: 'composer', url: pathToFileURL(url).href }]);
    expect(await versionsOf(registry, 'acme/log')).toEqual(['2.0.0', '1.0.0']);
    expect(await versionsOf(registry, 'acme/log', true)).toEqual(['2.0.0', '1.0.0', 'dev-main']);
    expect(await versionsOf(registry, 'acme/none', true)).toEqual([]);
  });

  test('inline packages win, and only available names are looked up', async () => {
    const index = { 'metadata-url': 'p2/%package%.json', 'available-package-patterns': ['acme/h*'] };
    const directory = repositoryFiles({
      'packages.json': { ...index, ...metadata('acme/html', ['3.0.0']) },
      'p2/acme/http.json': metadata('acme/http', ['1.0.0']),
      'p2/acme/html.json': metadata('acme/html', ['1.0.0']),
    });
    const registry = registryOf([{ type: 'composer', url: '.' }], { directory });
    const found = await Promise.all(['log', 'http', 'html'].map((name) => versionsOf(registry, `acme/${name}`)));
    expect(found).toEqual([[], ['1.0.0'], ['3.0.0']]);
  });

  test('includes are followed, also in a circle', async () => {
    const includes = { 'include/all$1.json': {} };
    const url = repositoryFiles({
      'packages.json': { packages: [], includes },
      'include/all$1.json': { includes, packages: { 'acme/log': { '1.5.0': { name: 'acme/log', version: '1.5.0' } } } },
    });
    expect(await versionsOf(registryOf([{ type: 'composer', url }]), 'acme/log')).toEqual(['1.5.0']);
  });

  const listing = (versions: string) => `{"minified": "composer/2.0", "packages": {"acme/log": [${versions}]}}`;

  test.each([
    ['512 levels', () => listing('['.repeat(1e6))],
    ['100000 versions', () => listing(Array(100_001).fill('{}').join())],
    ['100 different keys', () => listing(Array.from({ length: 101 }, (_, index) => `{"key${index}": 1}`).join())],
  ])('a file past the limit of %s is refused', async (limit, text) => {
    const url = repositoryFiles({ 'p2/acme/log.json': text() });
    await expect(versionsOf(registryOf([{ type: 'composer', url }]), 'acme/log')).rejects.toThrow(limit);
  });

  test('a name cannot lead to another file', async () => {
    const url = repositoryFiles({ 'secret.json': metadata('../secret', ['1.0.0']) });
    expect(await versionsOf(registryOf([{ type: 'composer', url }]), '../secret')).toEqual([]);
  });
});

test('entries hold no credential, and in a workspace no path of the checkout', async () => {
  const directory = tempDirectory();
  const source = { type: 'git', url: 'https://bot:hunter22@example.org/log.git' };
  const dist = { type: 'zip', url: pathToFileURL(`${directory}/zips/log.zip`).href };
  const repository = { type: 'package', package: { name: 'acme/log', version: '1.0.0', source, dist } };
  const { versions } = await registryOf([repository], { directory, portable: true }).findPackage('acme/log', {
    dev: false,
  });
  expect(versions).toMatchObject([{ source: { url: 'https://example.org/log.git' }, dist: { url: 'zips/log.zip' } }]);
  expect(rebaseLocalUrls(versions[0]!, directory, `${directory}/packages/a`)).toMatchObject({
    source: { url: 'https://example.org/log.git' },
    dist: { url: '../../zips/log.zip' },
  });
});

test('expanding undoes minifying, and shares what stays', () => {
  const entry = fc.dictionary(fc.constantFrom('require', 'conflict', 'extra'), fc.constantFrom({ a: '1' }, { b: '2' }));
  fc.assert(
    fc.property(fc.array(entry), (entries) => {
      const minified = entries.map((current, index) => {
        const previous = entries[index - 1] ?? {};
        const changed = Object.keys({ ...previous, ...current }).filter((key) => previous[key] !== current[key]);
        return Object.fromEntries(changed.map((key) => [key, current[key] ?? '__unset']));
      });
      const expanded = expandMinified(minified);
      expect(expanded).toEqual(entries);
      expanded.forEach((version, index) => expect(version['require']).toBe(entries[index]!['require']));
    }),
  );
});

test('a URL loses any password and keeps all else, and a file: URL gives back any path', () => {
  const secret = fc.string({ unit: fc.constantFrom(...'a:@%+é'), minLength: 1 });
  const segment = fc.string({ unit: fc.constantFrom(...'a %#?é:@'), minLength: 1 });
  fc.assert(
    fc.property(secret, segment, (password, name) => {
      const rest = `example.org:8443/${name}`;
      expect(withoutCredentials(`https://bot:${password}@${rest}`)).toBe(`https://${rest}`);
      expect(withoutCredentials(`ssh://git:${password}@${rest}`)).toBe(`ssh://git@${rest}`);
      expect(localPathOf(`git@${rest}`)).toBeUndefined();
      expect(localPathOf(pathToFileURL(resolve(name)).href)).toBe(resolve(name));
    }),
  );
});
