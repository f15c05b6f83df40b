import { readlinkSync } from 'node:fs';
import { join } from 'node:path';
import {
  commit,
  createRepository,
  git,
  kerf,
  lacks,
  readJson,
  readText,
  succeeds,
  tempDirectory,
  writeFiles,
} from '@kerf/harness';
import { beforeAll, describe, expect, test } from 'vitest';
import { evaluate, observe, phpPackage, servePhpPackages } from './install/php-repository';

const { settings } = await servePhpPackages([
  ...['1.0.0', '1.1.0', '1.2.0'].map((version) => ({ name: 'other/log', version })),
  { name: 'other/ses', version: '1.0.0' },
]);
const extra = { 'branch-alias': { 'dev-main': '1.2.x-dev' } };
const member = (name: string, manifest: object = {}, path = name) =>
  phpPackage({ name: `acme/${name}`, extra, ...manifest }, 'local', `packages/${path}/`);

const CONFIG = {
  packages: [{ path: 'packages/*', 'feature-class': true }, 'packages/mailer/bridge'],
  'feature-packages': { path: 'features' },
  features: {
    'acme/http': { retry: { require: { 'other/log': '^1.1' } } },
    'acme/mailer': {
      ses: { require: { 'other/ses': '^1.0', 'acme/http': { version: 'workspace', features: ['retry'] } } },
      smtp: { excludes: ['ses'] },
    },
  },
  'require-feature': { 'acme/bundle': { 'acme/mailer': ['ses'] } },
};
const NAMES = ['acme/bundle', 'acme/mailer', 'acme/http', 'other/ses', 'other/log'];

describe.skipIf(lacks('composer', 'php'))('in a workspace', () => {
  let root: string;
  const at = (name: string) => join(root, 'packages', name);

  beforeAll(async () => {
    root = createRepository({
      '.gitignore': 'vendor/\n',
      'composer.json': { ...settings, config: { ...settings.config, 'vendor-dir': 'elsewhere' } },
      'kerf.config.json': CONFIG,
      ...member('http', { require: { 'other/log': '^1.0' }, 'require-dev': { 'acme/cycle': '^1.2' } }),
      ...member('cycle', { require: { 'acme/http': 'dev-main' } }),
      ...member('mailer'),
      ...member('bridge', { require: { 'acme/mailer': '^1.2' } }, 'mailer/bridge'),
      ...member('bundle', { require: { 'acme/mailer': '^1.2' } }),
    });
    await succeeds(kerf(root, ['sync']));
    await succeeds(kerf(root, ['lock']));
    commit(root, 'Lock');
    git(root, 'checkout', '--quiet', '-b', 'topic');
  });

  test('a chain of features arrives through symlinked siblings, and the generated classes say so', async () => {
    await succeeds(kerf(root, ['install', '-p', 'acme/bundle', '--no-dev', '-a']));
    const expected = [
      'acme/bundle local',
      'acme/mailer local',
      'acme/http local',
      'other/ses 1.0.0',
      'other/log 1.2.0',
    ];
    expect(await observe(at('bundle'), NAMES)).toEqual(expected);
    expect(readlinkSync(join(at('bundle'), 'vendor/acme/mailer'))).toBe('../../../mailer/');
    const [mailer, http] = ['Acme\\Mailer\\Features', 'Acme\\Http\\Features'];
    const answers = `[${mailer}::has(${mailer}::SES), ${mailer}::has(${mailer}::SMTP), ${http}::has(${http}::RETRY)]`;
    expect(await evaluate(at('bundle'), answers)).toEqual([true, false, true]);
    expect(git(root, 'status', '--porcelain')).toBe('');
  });

  test('a feature is off when its requirement merely happens to be there, also in a cycle through the root', async () => {
    await succeeds(kerf(at('http'), ['install', '--no-features']));
    expect(await observe(at('http'), NAMES)).toEqual(['acme/http local', 'other/log 1.2.0']);
    expect(await evaluate(at('http'), "Acme\\Http\\Features::has('retry')")).toBe(false);
  });

  test('of features that exclude each other the first is taken, and unlinking a sibling spares its files', async () => {
    const { stderr } = await succeeds(kerf(root, ['install', '-p', 'mailer']));
    expect(stderr).toContain('Leaving out smtp');
    await succeeds(kerf(root, ['install', '-p', 'mailer', '--feature', 'smtp']));
    const features = ['acme/mailer ses', 'acme/mailer smtp'];
    expect(await observe(at('mailer'), NAMES, features)).toEqual(['acme/mailer local', 'acme/mailer smtp']);
    expect(git(root, 'status', '--porcelain')).toBe('');
  });

  test("a member inside a sibling links to it, and follows a change of the sibling's autoload rules", async () => {
    await succeeds(kerf(root, ['install', '-p', 'bridge']));
    const manifest = readJson(at('mailer'), 'composer.json');
    const autoload = { ...manifest.autoload, files: ['added.php'] };
    writeFiles(at('mailer'), { 'composer.json': { ...manifest, autoload }, 'added.php': '<?php const ADDED = 1;' });
    await succeeds(kerf(root, ['install', '-p', 'bridge']));
    expect(await evaluate(at('mailer/bridge'), 'ADDED')).toBe(1);
    git(root, 'stash', '--include-untracked');
  });

  test('at the root, install asks for a member', async () => {
    expect(await kerf(root, ['install'])).toMatchObject({ exitCode: 1, stderr: expect.stringContaining('-p: acme/') });
  });

  const REPORT = `require 'vendor/autoload.php';
    $on = Composer\\InstalledVersions::hasFeature(getenv('KERF_PACKAGE'), 'retry');
    echo getenv('KERF_PACKAGE'), '[', getenv('KERF_FEATURES'), '] ', class_exists('Other\\Log\\Code') ? Other\\Log\\Code::version() : '-', "\\n";
    exit($on ? 7 : 0);`;

  test('each runs every combination, goes on after a failure, and ends with a table', async () => {
    const { exitCode, stdout, stderr } = await kerf(root, [
      'each',
      '-p',
      'http',
      '-p',
      'bundle',
      '-j',
      '2',
      '--keep-same',
      '--',
      'php',
      '-r',
      REPORT,
    ]);
    expect(stdout.match(/^acme\/\w+\[.*/gm)?.sort()).toEqual([
      'acme/bundle[] 1.2.0',
      'acme/http[] 1.2.0',
      'acme/http[retry] 1.2.0',
    ]);
    expect(stdout).toMatch(/acme\/http +retry +failed \(exit 7\)[^]*2 of 3 combinations passed/);
    expect([exitCode, stderr]).toEqual([1, expect.stringContaining('--combination acme/http:retry')]);
  });

  test("each --prefer-lowest finds each combination's own lower bounds, and leaves the lock", async () => {
    const lock = readText(root, 'kerf.lock');
    const { stdout } = await kerf(root, ['each', '-p', 'http', '--prefer-lowest', '--', 'php', '-r', REPORT]);
    expect(stdout).toContain('acme/http[] 1.0.0\nacme/http[retry] 1.1.0\n');
    expect(readText(root, 'kerf.lock')).toBe(lock);
  });

  test('each takes a shard, and can stop at a command that cannot be started', async () => {
    const args = ['each', '--json', '-p', 'mailer', '--shard', '1/2', '--fail-fast', '--', 'no-such-program'];
    const { exitCode, stdout } = await kerf(root, args);
    expect(exitCode).toBe(1);
    expect(JSON.parse(stdout).results).toMatchObject([
      { id: 'acme/mailer:', status: 'failed', errors: [{ code: 'program-not-found' }] },
      { id: 'acme/mailer:ses', status: 'skipped' },
    ]);
  });
});

test.skipIf(lacks('composer', 'php'))(
  'a class map is built although members that are autoloaded whole link to each other',
  async () => {
    const names = ['A', 'B', 'C'];
    const members = names.map((name) => {
      const siblings = names.filter((other) => other !== name).map((other) => [`acme/${other.toLowerCase()}`, '*']);
      const autoload = { 'psr-4': { [`Acme\\${name}\\`]: '' } };
      return {
        [`${name}/composer.json`]: {
          name: `acme/${name.toLowerCase()}`,
          require: Object.fromEntries(siblings),
          autoload,
        },
        [`${name}/Top.php`]: `<?php namespace Acme\\${name}; class Top {}`,
        [`${name}/Deep/Down.php`]: `<?php namespace Acme\\${name}\\Deep; class Down {}`,
      };
    });
    const config = { packages: names, version: '1.0.0', lock: false };
    const root = writeFiles(tempDirectory(), Object.assign({ 'kerf.config.json': config }, ...members));
    await succeeds(kerf(root, ['install', '--all', '-a']));
    const classes = await evaluate(join(root, 'C'), "array_keys(require 'vendor/composer/autoload_classmap.php')");
    const expected = names.flatMap((name) => [`Acme\\${name}\\Deep\\Down`, `Acme\\${name}\\Top`]);
    expect(classes).toEqual([...expected, 'Composer\\InstalledVersions']);
  },
);
