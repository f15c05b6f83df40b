import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import {
  commit,
  createRepository,
  findProgram,
  git,
  kerf,
  kerfScript,
  run,
  succeeds,
  tempDirectory,
  writeFiles,
} from '@kerf/harness';
import { beforeAll, expect, test } from 'vitest';

let root: string;
const idOf = async (cwd: string, ...args: string[]) => (await succeeds(kerf(cwd, ['split', ...args]))).stdout.trim();
const subjects = (id: string) => git(root, 'log', '--topo-order', '--format=%s', id).split('\n');

beforeAll(() => {
  root = createRepository({
    'kerf.config.yaml': 'lock: false\npackages:\n  - path: packages/*\n  - path: packages/log\n    exclude: [tests]\n',
    'packages/http/composer.json': { name: 'acme/http' },
    'packages/log/composer.json': { name: 'acme/log' },
    'packages/log/tests/LogTest.php': '',
    'docs/index.md': '',
    'gone/file': '',
  });
  git(root, 'switch', '--quiet', '--create', 'topic');
  commit(root, 'Retry\nrequests', { 'packages/http/Retry.php': '' });
  git(root, 'switch', '--quiet', 'main');
  commit(root, 'Add a client', { 'packages/http/Client.php': '', gone: null });
  git(root, 'merge', '--quiet', '--message=Merge', 'topic');
  git(root, 'update-index', '--add', '--cacheinfo', `160000,${'1'.repeat(40)},linked`);
  git(root, 'commit', '--quiet', '--message=Link');
});

test("it splits the config's packages, and leaves refs, index and work tree alone", async () => {
  const state = () => [git(root, 'for-each-ref'), git(root, 'status', '--porcelain'), git(root, 'ls-files', '--stage')];
  const before = state();
  const { packages } = JSON.parse(await idOf(join(root, 'docs'), '--json'));
  expect(packages).toEqual([
    { name: 'acme/http', path: 'packages/http', commit: await idOf(root, '--prefix', 'packages/http') },
    { name: 'acme/log', path: 'packages/log', commit: expect.any(String) },
  ]);
  expect(subjects(packages[0].commit)).toEqual(['Merge', 'Retry requests', 'Add a client', 'Start']);
  expect(git(root, 'ls-tree', '-r', '--name-only', packages[1].commit)).toBe('composer.json');
  expect(state()).toEqual(before);
});

test("it takes splitsh-lite's flags with one dash, and prints the id alone", async () => {
  const flags = [
    '-path',
    root,
    '-prefix=packages/http/',
    '-origin',
    'topic',
    '-target',
    'refs/splits/http',
    '-scratch',
    '-progress',
  ];
  const { stdout, stderr } = await succeeds(kerf(tempDirectory(), ['split', ...flags]));
  expect(stdout).toBe(`${git(root, 'rev-parse', 'refs/splits/http')}\n`);
  expect(stderr).toContain('2 commits read, 2 created');
});

test('a directory that is gone gives its last commit and a warning', async () => {
  const { stdout, stderr } = await succeeds(kerf(root, ['split', '--prefix', 'gone']));
  expect([subjects(stdout.trim()), stderr]).toEqual([['Start'], expect.stringContaining('no directory gone')]);
});

test.skipIf(!findProgram('splitsh-lite'))('splitsh-lite prints the same', async () => {
  for (const flags of ['-prefix packages/http -git <1.8.2', '-prefix packages/log:src:tests -prefix docs:a/b']) {
    expect(await idOf(root, ...flags.split(' '))).toBe(
      (await run(root, 'splitsh-lite', flags.split(' '))).stdout.trim(),
    );
  }
});

test.each([
  ['--prefix docs --origin mian', /unknown-ref[^]*"main"/],
  ['--prefix packages/htpp', /nothing-to-split[^]*"http"/],
  ['--prefix linked', /linked is a submodule/],
  ['--prefix ../docs', /invalid-prefix/],
  ['--prefix docs --prefix gone', /invalid-prefix[^]*both become the root/],
  ['--prefix docs --target main', /invalid-target[^]*checked out/],
  ['--target all', /--target takes one package/],
])('split %s is refused', async (flags, words) => {
  expect(await kerf(root, ['split', ...flags.split(' ')])).toEqual({
    exitCode: 1,
    stdout: '',
    stderr: expect.stringMatching(words),
  });
});

test('a package of the config that is a submodule is named, and the others are still split', async () => {
  const config = join(
    writeFiles(tempDirectory(), { 'c.yaml': 'packages: [{ path: docs }, { path: linked }]' }),
    'c.yaml',
  );
  expect(await kerf(root, ['split', '--config', config])).toEqual({
    exitCode: 1,
    stdout: expect.stringContaining('docs'),
    stderr: expect.stringContaining('linked is a submodule'),
  });
});

test('with no git on PATH it gives the same ids, and `check --staged` judges the index', async () => {
  const copy = tempDirectory();
  git(root, 'clone', '--quiet', '--no-local', '.', copy);
  const env = { PATH: tempDirectory() };
  expect((await succeeds(kerf(copy, ['split', '--json'], { env }))).stdout.trim()).toBe(await idOf(root, '--json'));
  writeFiles(copy, { 'packages/log/composer.json': '{' });
  await succeeds(kerf(copy, ['check', '--staged'], { env }));
  git(copy, 'add', 'packages');
  expect(await kerf(copy, ['check', '--staged'], { env })).toMatchObject({
    exitCode: 1,
    stderr: expect.stringContaining('packages/log'),
  });
});

test.skipIf(!findProgram('sh'))('a write that fails midway is an error, and leaves no part of a pack', async () => {
  const large = createRepository();
  commit(large, 'Long\n'.repeat(2000), { 'a/f': '' });
  const limited = [
    '-c',
    'trap "" XFSZ; ulimit -f 4; exec "$@"',
    'sh',
    process.execPath,
    kerfScript,
    'split',
    '--prefix',
    'a',
  ];
  expect(await run(large, 'sh', limited)).toEqual({
    exitCode: 1,
    stdout: '',
    stderr: expect.stringContaining('Cannot write'),
  });
  expect(readdirSync(join(large, '.git', 'objects', 'pack'))).toEqual([]);
});
