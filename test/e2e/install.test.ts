import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import {
  findProgram,
  kerf,
  kerfScript,
  lacks,
  readJson,
  readText,
  run,
  succeeds,
  tempDirectory,
  writeFiles,
} from '@kerf/harness';
import { describe, expect, test, vi } from 'vitest';
import { evaluate, observe, servePhpPackages } from './install/php-repository';

const saas = { require: { 'acme/sdk': '^1.0' } };
const { server, settings } = await servePhpPackages([
  ...['sdk', 'mapper', 'log', 'unit'].map((name) => ({ name: `acme/${name}`, version: '1.0.0' })),
  { name: 'acme/library', version: '1.0.0', feature: { saas, logging: { require: { 'acme/log': '^1.0' } } } },
]);

const APPLICATION = {
  name: 'acme/app',
  ...settings,
  require: { 'acme/library': '^1.0' },
  'require-dev': { 'acme/unit': '^1.0' },
  'require-feature': { 'acme/library': ['saas'] },
  feature: { mapping: { require: { 'acme/mapper': '^1.0' } }, logs: { require: { 'acme/log': '^1.0' } } },
};
const NAMES = ['library', 'sdk', 'unit', 'mapper', 'log'].map((name) => `acme/${name}`);
const FEATURES = ['acme/library saas', 'acme/library logging', 'acme/app mapping', 'acme/app logs'];

const project = (manifest: object) => writeFiles(tempDirectory(), { 'composer.json': manifest });
const loaded = (...names: string[]) => names.map((name) => `acme/${name} 1.0.0`);

describe.skipIf(lacks('composer', 'php'))('a lone package', () => {
  test('each form of install gives its code and its features, from one lock', async () => {
    const directory = project(APPLICATION);
    const manifest = readText(directory, 'composer.json');
    const after = async (...flags: string[]) => {
      await succeeds(kerf(directory, ['install', ...flags]));
      return observe(directory, NAMES, FEATURES);
    };
    const allFeatures = ['acme/library saas', 'acme/app mapping', 'acme/app logs'];
    expect(await after()).toEqual([...loaded('library', 'sdk', 'unit', 'mapper', 'log'), ...allFeatures]);
    const lock = readText(directory, 'composer.lock');
    server.requests.length = 0;

    expect(await after('--no-dev', '-a')).toEqual([...loaded('library', 'sdk', 'mapper', 'log'), ...allFeatures]);
    expect(await after('--no-features', '-o')).toEqual([...loaded('library', 'sdk', 'unit'), 'acme/library saas']);
    expect(await after('--feature', 'logs', '--no-scripts')).toEqual([
      ...loaded('library', 'sdk', 'unit', 'log'),
      'acme/library saas',
      'acme/app logs',
    ]);
    expect(server.requests.filter(({ path }) => !path.startsWith('/dist/'))).toEqual([]);
    expect([readText(directory, 'composer.json'), readText(directory, 'composer.lock')]).toEqual([manifest, lock]);
    expect(readdirSync(directory)).toEqual(['composer.json', 'composer.lock', 'vendor']);

    const hasMethod = "method_exists(Composer\\InstalledVersions::class, 'hasFeature')";
    await succeeds(run(directory, 'composer', ['dump-autoload', '--optimize']));
    expect(await evaluate(directory, hasMethod)).toBe(true);
    await succeeds(run(directory, 'composer', ['install']));
    expect(await observe(directory, NAMES)).toEqual(loaded('library', 'sdk', 'unit'));
    expect(await evaluate(directory, hasMethod)).toBe(false);
  });

  test("a dependency's feature that comes on later is autoloaded, also without require-dev", async () => {
    const feature = { verbose: { 'require-feature': { 'acme/library': ['logging'] } } };
    const directory = project({ ...settings, require: { 'acme/library': '^1.0' }, feature });
    await succeeds(kerf(directory, ['install', '--no-dev', '--no-features']));
    await succeeds(kerf(directory, ['install', '--no-dev']));
    expect(await observe(directory, NAMES, [...FEATURES, '__root__ verbose'])).toEqual([
      ...loaded('library', 'log'),
      'acme/library logging',
      '__root__ verbose',
    ]);
  });

  test("scripts see the features and the user's own manifest, whatever the paths and names hold", async () => {
    const [name, vendor] = ["it's \\ ?> $x", "third 'party' $HOME"];
    const directory = writeFiles(join(tempDirectory(), 'a "b" $(c)'), {
      'composer.json': {
        name: 'Acme/App',
        conflict: { 'Acme/Old': '*' },
        config: { 'vendor-dir': vendor, lock: false },
        feature: { [name]: { provide: { 'acme/virtual': '1.0.0' } } },
        scripts: { 'post-autoload-dump': '@php report.php' },
      },
      'report.php': `<?php require glob('third*/autoload.php')[0];
        $name = key(json_decode(file_get_contents(getenv('COMPOSER')), true)['feature']);
        $seen = [getenv('COMPOSER'), Composer\\InstalledVersions::hasFeature('Acme/App', $name), Composer\\InstalledVersions::isInstalled('acme/virtual')];
        file_put_contents('seen.json', json_encode($seen));`,
    });
    await succeeds(kerf(directory, ['install']));
    expect(readJson(directory, 'seen.json')).toEqual(['composer.json', true, true]);
  });

  test('a crash in the middle of an install leaves only the vendor directory behind', async () => {
    const scripts = { 'post-install-cmd': 'kill -9 $(cat kerf.pid)' };
    const directory = project({ ...settings, require: { 'acme/log': '^1.0' }, scripts });
    const manifest = readText(directory, 'composer.json');
    const script = 'echo $$ > kerf.pid; exec "$@" install';
    const env = { TMPDIR: tempDirectory() };
    const result = await run(directory, 'sh', ['-c', script, 'sh', process.execPath, kerfScript], { env });
    expect(result.exitCode).toBeNull();
    expect(readText(directory, 'composer.json')).toBe(manifest);
    expect(readdirSync(directory)).toEqual(['composer.json', 'composer.lock', 'kerf.pid', 'vendor']);
  });

  test('two runs in one package take turns, and a run inside another does not wait', async () => {
    const directory = project({ feature: { a: {}, b: {} } });
    const probe = `require 'vendor/autoload.php'; exit(Composer\\InstalledVersions::hasFeature('__root__', getenv('KERF_FEATURES')) ? 0 : 1);`;
    const slowly = ['sh', '-c', 'touch started; until [ -e go ]; do sleep 0.05; done; php -r "$0"', probe];
    const first = kerf(directory, ['each', '--combination', '__root__:a', '--', ...slowly]);
    await vi.waitUntil(() => existsSync(join(directory, 'started')), { timeout: 60_000 });
    const args = ['each', '--combination', '__root__:b', '--', process.execPath, kerfScript, 'install'];
    const second = spawn(process.execPath, [kerfScript, ...args], {
      cwd: directory,
      stdio: ['ignore', 'ignore', 'pipe'],
    });
    await new Promise((resolve) => {
      second.stderr.on('data', (text) => String(text).includes('Waiting for process') && resolve(text));
      second.on('close', resolve);
    });
    writeFiles(directory, { go: '' });
    expect(second.exitCode).toBeNull();
    expect(await Promise.all([first, once(second, 'close')])).toMatchObject([{ exitCode: 0 }, [0, null]]);
  });

  test("a plugin finds the manifest in the package's directory, and the copies are removed", async () => {
    const plugin = `<?php class Where implements Composer\\Plugin\\PluginInterface {
      public function activate(Composer\\Composer $c, Composer\\IO\\IOInterface $io) { $io->write('in ' . dirname($c->getConfig()->getConfigSource()->getName())); }
      public function deactivate(Composer\\Composer $c, Composer\\IO\\IOInterface $io) {}
      public function uninstall(Composer\\Composer $c, Composer\\IO\\IOInterface $io) {} }`;
    const directory = writeFiles(tempDirectory(), {
      'composer.json': {
        repositories: [{ type: 'path', url: 'plugin' }],
        feature: { plugged: { require: { 'acme/plugin': '*' } } },
        config: { 'allow-plugins': { 'acme/plugin': true } },
      },
      'plugin/composer.json': {
        name: 'acme/plugin',
        version: '1.0.0',
        type: 'composer-plugin',
        require: { 'composer-plugin-api': '^2.0' },
        autoload: { classmap: ['Where.php'] },
        extra: { class: 'Where' },
      },
      'plugin/Where.php': plugin,
    });
    expect((await succeeds(kerf(directory, ['install']))).stderr).toContain(`in ${directory}\n`);
    expect(readdirSync(directory)).toEqual(['composer.json', 'composer.lock', 'plugin', 'vendor']);
  });

  test('a missing extension of a feature is named, and can be ignored', async () => {
    const directory = project({ feature: { odd: { require: { 'ext-imaginary': '*' } } } });
    await succeeds(kerf(directory, ['update', '--no-install', '--ignore-platform-req', 'ext-imaginary']));
    const env = { TMPDIR: tempDirectory() };
    const refused = await kerf(directory, ['install'], { env });
    expect(refused).toMatchObject({ exitCode: 2, stderr: expect.stringMatching(/ext-imaginary[^]*composer-failed/) });
    expect(readdirSync(env.TMPDIR)).toEqual([]);
    await succeeds(kerf(directory, ['install', '--ignore-platform-req', 'ext-imaginary']));
  });
});

describe.skipIf(lacks('composer', 'php'))('downloads', async () => {
  const authorization = `Basic ${Buffer.from('bot:the-password').toString('base64')}`;
  const guarded = await servePhpPackages([{ name: 'acme/private', version: '1.0.0' }], authorization);

  test("use the login in a repository's URL, which reaches neither the lock nor the output", async () => {
    const repositories = [{ type: 'composer', url: `http://bot:the-password@${guarded.server.host}` }];
    const directory = project({ ...guarded.settings, repositories, require: { 'acme/private': '*' } });
    const { stdout, stderr } = await succeeds(kerf(directory, ['install', '--json']));
    expect(await observe(directory, ['acme/private'])).toEqual(loaded('private'));
    expect(stdout + stderr + readText(directory, 'composer.lock')).not.toContain('the-password');
  });
});

describe('bad input', () => {
  const onlyGit = tempDirectory();
  symlinkSync(findProgram('git')!, join(onlyGit, 'git'));

  test('an unknown feature lists the known ones, and no lock is written', async () => {
    const directory = project(APPLICATION);
    const { exitCode, stderr } = await kerf(directory, ['install', '--feature', 'maping']);
    expect([exitCode, stderr]).toEqual([1, expect.stringContaining('Its features are mapping and logs')]);
    expect(readdirSync(directory)).toEqual(['composer.json']);
  });

  test('without Composer the error says how to get it, a dry run works, and a stale lock exits 4', async () => {
    const directory = project(APPLICATION);
    const env = { PATH: onlyGit };
    await succeeds(kerf(directory, ['update', '--no-install'], { env }));
    const missing = await kerf(directory, ['install'], { env });
    expect(missing).toMatchObject({ exitCode: 1, stderr: expect.stringContaining('getcomposer.org/download') });
    const { stdout } = await succeeds(kerf(directory, ['install', '--dry-run', '--no-dev', '--no-features'], { env }));
    expect(stdout).toBe('acme/library[saas] 1.0.0\nacme/sdk 1.0.0\nWould install 2 packages for acme/app.\n');

    writeFiles(directory, { 'composer.json': { ...APPLICATION, feature: { more: saas } } });
    expect((await kerf(directory, ['install'])).exitCode).toBe(4);
    expect(existsSync(join(directory, 'vendor'))).toBe(false);
  });

  test.skipIf(lacks('composer', 'php'))('a setting names Composer, and a missing PHP is told apart', async () => {
    const directory = project({});
    mkdirSync(join(directory, 'tools'));
    symlinkSync(findProgram('composer')!, join(directory, 'tools', 'composer.phar'));
    const env = { KERF_COMPOSER: 'tools/composer.phar' };
    const withoutPhp = await kerf(directory, ['install'], { env: { ...env, PATH: onlyGit } });
    expect(withoutPhp.stderr).toContain('there is no php on PATH');
    expect((await kerf(directory, ['install', '--composer', 'none.phar'], { env })).stderr).toContain('at none.phar');
    await succeeds(kerf(directory, ['install'], { env }));
  });
});
