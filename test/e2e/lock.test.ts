import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { kerf, lacks, readJson, succeeds, tempDirectory, writeFiles } from '@kerf/harness';
import { beforeAll, describe, expect, test } from 'vitest';

const release = (name: string, version: string, rest = {}) => ({ name, version, type: 'metapackage', ...rest });
const repositories = [
  {
    type: 'package',
    package: [
      release('psr/log', '1.0.0'),
      release('psr/log', '2.0.0'),
      release('x/ses', '1.0.0', { require: { 'x/core': '^1.0' } }),
      release('x/core', '1.0.0', { require: { 'psr/log': '*' } }),
    ],
  },
  { 'packagist.org': false },
];

describe('a workspace', () => {
  let root: string;
  beforeAll(async () => {
    root = writeFiles(tempDirectory(), {
      'kerf.config.json': {
        packages: ['packages/*'],
        features: { 'acme/mailer': { ses: { require: { 'x/ses': '^1.0' } } } },
        'require-feature': { 'acme/bundle': { 'acme/mailer': ['ses'] } },
        'feature-packages': { path: 'features' },
        repositories,
      },
      'packages/mailer/composer.json': { name: 'acme/mailer', 'require-dev': { 'psr/log': '*' } },
      'packages/bundle/composer.json': { name: 'acme/bundle', require: { 'acme/mailer': '^1.0' } },
    });
    await succeeds(kerf(root, ['sync']));
  });

  test('is locked, checked, explained and updated', async () => {
    expect(await kerf(root, ['lock', '--check'])).toMatchObject({
      exitCode: 4,
      stderr: expect.stringContaining('lock-missing'),
    });
    expect((await succeeds(kerf(root, ['lock']))).stdout).toBe(
      '+ psr/log 2.0.0\n+ x/core 1.0.0\n+ x/ses 1.0.0\nWrote kerf.lock: 3 outside packages.\n',
    );
    await succeeds(kerf(join(root, 'packages/mailer'), ['lock', '--check']));
    expect((await succeeds(kerf(root, ['why', 'PSR/log']))).stdout).toBe(`psr/log 2.0.0
├─ acme/mailer requires psr/log * for development
└─ x/core 1.0.0 requires psr/log *
   └─ x/ses 1.0.0 requires x/core ^1.0
      └─ acme/mailer[ses] requires x/ses ^1.0
         └─ acme/bundle asks for the feature ses
`);
    expect((await kerf(root, ['why', 'psr/lgo'])).stderr).toContain('psr/log');

    const dryRun = await succeeds(kerf(root, ['update', 'psr/log', '--prefer-lowest', '--dry-run', '--json']));
    expect(JSON.parse(dryRun.stdout).operations).toEqual([
      { kind: 'downgrade', name: 'psr/log', from: '2.0.0', to: '1.0.0' },
    ]);
    expect((await succeeds(kerf(root, ['update']))).stdout).toMatch(
      /^kerf.lock is up to date.*\nNothing was installed/,
    );
  });
});

describe('a lone package', () => {
  const create = () =>
    writeFiles(tempDirectory(), {
      'composer.json': { require: { 'psr/log': '*' }, feature: { ses: { require: { 'x/ses': '*' } } }, repositories },
    });

  test('gets no lock from an update with an unknown feature or no solution', async () => {
    const root = create();
    expect(await kerf(root, ['update', '--feature', 'sse'])).toMatchObject({
      exitCode: 1,
      stderr: expect.stringContaining('ses'),
    });
    expect((await kerf(root, ['update', '--no-install', '--with', 'psr/log:^9'])).exitCode).toBe(2);
    expect(existsSync(join(root, 'composer.lock'))).toBe(false);
  });

  test.skipIf(lacks('php', 'composer'))(
    'is installed by update, whose flags do not change what is locked',
    async () => {
      const root = create();
      await succeeds(kerf(root, ['update', '--no-features', '--prefer-lowest']));
      expect(readJson(root, 'vendor/composer/installed.json').packages).toMatchObject([
        { name: 'psr/log', version: '1.0.0' },
      ]);
      expect(readJson(root, 'composer.lock')['packages-feature'].ses).toHaveLength(2);
      expect((await succeeds(kerf(root, ['update', '--lock', '--no-install']))).stdout).toContain('is up to date');
    },
  );
});
