import { appendFileSync, statSync, symlinkSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import {
  commit,
  createRepository,
  type Files,
  git,
  kerf,
  readJson,
  readText,
  succeeds,
  tempDirectory,
  writeFiles,
} from '@kerf/harness';
import { expect, test } from 'vitest';

const CONFIG = `packages:
  - path: packages/*
    remote: git@example.org:acme/{name}.git
features:
  acme/mailer:
    ses:
      description: Send through SES
      require: { example/ses: ^1.0 }
require-feature:
  acme/bundle:
    acme/mailer: [ses]
repositories:
  - { type: package, package: { name: example/ses, version: 1.2.0, type: metapackage } }
  - packagist.org: false
`;
const MAILER = 'packages/mailer/composer.json';
const BUNDLE = 'packages/bundle/composer.json';
const FILES = {
  'kerf.config.yaml': CONFIG,
  [MAILER]: { name: 'acme/mailer', version: '1.4.0' },
  [BUNDLE]: { name: 'acme/bundle', require: { 'acme/mailer': '^1.0' } },
};

async function inStep(): Promise<string> {
  const root = createRepository(FILES);
  await succeeds(kerf(root, ['sync']));
  await succeeds(kerf(root, ['lock']));
  commit(root, 'Generate');
  return root;
}

async function check(root: string, ...flags: string[]) {
  const { exitCode, stdout } = await kerf(root, ['check', '--json', ...flags]);
  const errors: { code: string }[] = JSON.parse(stdout).errors ?? [];
  return { exitCode, codes: [...new Set(errors.map(({ code }) => code))].sort() };
}

test('sync --check prints a diff and writes nothing; sync then mends it', async () => {
  const root = createRepository(FILES);
  const stale = await kerf(root, ['sync', '--check']);
  expect(stale.exitCode).toBe(4);
  expect(stale.stdout).toContain(`+++ b/${MAILER}`);
  expect(stale.stdout).toMatch(/^\+\s+"feature": \{$/m);
  expect(git(root, 'status', '--short')).toBe('');
  await succeeds(kerf(join(root, 'packages/bundle'), ['sync']));
  expect(readJson(root, BUNDLE)['require-feature']).toEqual({ 'acme/mailer': ['ses'] });
  expect((await kerf(root, ['sync', '--check'])).exitCode).toBe(0);
  expect((await kerf(root, ['list'])).stdout).toMatch(
    /acme\/mailer +packages\/mailer +git@example.org:acme\/mailer.git +ses/,
  );
});

test('check --staged judges the index, not the work tree', async () => {
  const root = await inStep();
  const [passes, stale] = [
    { exitCode: 0, codes: [] },
    { exitCode: 4, codes: ['generated-stale'] },
  ];
  writeFiles(root, { 'kerf.config.yaml': CONFIG.replace('^1.0', '^1.1') });
  expect([await check(root), await check(root, '--staged')]).toEqual([stale, passes]);
  git(root, 'add', '--all');
  writeFiles(root, { 'kerf.config.yaml': CONFIG });
  expect([await check(root), await check(root, '--staged')]).toEqual([passes, stale]);
});

test('a remembered pass holds only while all that it read is staged as it was', async () => {
  const root = await inStep();
  const memory = '.git/kerf/staged-check.json';
  const afterStaging = async (files: Files) => {
    git(writeFiles(root, files), 'add', '--all');
    const { exitCode } = await check(root, '--staged');
    git(root, 'reset', '--hard', '--quiet');
    return exitCode;
  };
  expect(await afterStaging({})).toBe(0);
  const written = statSync(join(root, memory)).ino;
  expect(await afterStaging({ 'packages/mailer/src/Mailer.php': '<?php' })).toBe(0);
  expect(statSync(join(root, memory)).ino).toBe(written);
  expect(await afterStaging({ 'kerf.lock': null })).toBe(4);
  expect(await afterStaging({ 'packages/new/composer.json': { name: 'acme/new' } })).toBe(4);
  expect(await afterStaging({ 'packages/mailer/README.md': '<!-- kerf:features -->\n<!-- /kerf:features -->\n' })).toBe(
    4,
  );
  expect(await afterStaging({ [memory]: readText(root, memory).slice(0, 99) })).toBe(0);
});

test('check reports every kind of fault in one run', async () => {
  const root = await inStep();
  writeFiles(root, {
    'kerf.config.yaml': CONFIG.replace('[ses]', '[sess]\n    example/other: [x]'),
    [MAILER]: { ...readJson(root, MAILER), version: '2.0.0' },
  });
  expect(await check(root)).toEqual({
    exitCode: 2,
    codes: ['feature-of-unrequired-package', 'generated-stale', 'lock-stale', 'sibling-mismatch', 'unknown-feature'],
  });
});

test('with lock: auto, a lock is judged once there is one', async () => {
  const root = createRepository({ ...FILES, 'kerf.config.yaml': `${CONFIG}lock: auto\n` });
  await succeeds(kerf(root, ['sync']));
  expect((await check(root)).codes).toEqual([]);
  await succeeds(kerf(root, ['lock']));
  writeFiles(root, { [MAILER]: { ...readJson(root, MAILER), version: '1.5.0' } });
  expect((await check(root)).codes).toEqual(['lock-stale']);
});

test('check names the members whose constraints clash', async () => {
  const root = createRepository({
    'kerf.config.yaml': 'packages: [packages/*]\nlock: false\n',
    [MAILER]: { name: 'acme/mailer', require: { 'psr/log': '^1.0' } },
    [BUNDLE]: { name: 'acme/bundle', require: { 'psr/log': '^3.0' } },
  });
  expect((await kerf(root, ['check'])).stderr).toContain(
    'acme/bundle requires psr/log ^3.0 and acme/mailer requires ^1.0',
  );
  await succeeds(kerf(root, ['bump', 'psr/log', '^3.0']));
  expect(await check(root)).toEqual({ exitCode: 0, codes: [] });
});

test('a misspelt key is named with its line and the nearest key, without a stack trace', async () => {
  const root = createRepository({ ...FILES, 'kerf.config.yaml': CONFIG.replace('remote:', 'remot:') });
  const { exitCode, stdout, stderr } = await kerf(root, ['sync']);
  expect([exitCode, stdout]).toEqual([1, '']);
  expect(stderr).toMatch(
    /^error\[config-invalid\]: "remot" is not a key.*\n {2}at kerf.config.yaml:3:5\n {2}next: Did you mean "remote"\?.*\n$/,
  );
});

test('sync writes nothing through a symlink that leaves the repository', async () => {
  const outside = tempDirectory();
  const root = createRepository({ ...FILES, 'kerf.config.yaml': `${CONFIG}feature-packages: { path: features }\n` });
  symlinkSync(outside, join(root, 'features'));
  const before = readText(root, MAILER);
  const { exitCode, stderr } = await kerf(root, ['sync']);
  expect([exitCode, readText(root, MAILER)]).toEqual([1, before]);
  expect(stderr).toContain('path-outside-repository');
});

test.each(['kerf.config.yaml', 'composer.json', MAILER, 'kerf.lock'])('a huge %s is refused unread', async (file) => {
  const root = await inStep();
  appendFileSync(join(root, file), '');
  truncateSync(join(root, file), 3 * 2 ** 30);
  const { stderr } = await kerf(root, ['check']);
  expect(stderr).toContain(`error[file-too-large]: ${file} is larger than the limit`);
});

test('graph writes the format that the file name asks for', async () => {
  const root = createRepository(FILES);
  await succeeds(kerf(root, ['graph', 'bundle', '--output', 'bundle.svg']));
  expect(readText(root, 'bundle.svg')).toMatch(/^<svg .*>acme\/mailer\[ses\]<.*<\/svg>\n$/s);
  expect((await kerf(root, ['graph', 'acme/bundel'])).stderr).toContain('Did you mean "acme/bundle"?');
  expect((await kerf(root, ['graph', '--depth', '2'])).stderr).toContain('--depth counts from a package');
});
