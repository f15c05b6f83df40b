import { commit, createRepository, git, kerf, run, succeeds, tempDirectory, writeFiles } from '@kerf/harness';
import {
  combinationId,
  describeCombination,
  githubMatrix,
  type MatrixOptions,
  parseCombination,
  planMatrix,
} from '@kerf/install';
import { applyLock, openProject, planUpdate } from '@kerf/lock';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';

const open = (cwd: string) => openProject({ cwd, env: process.env });
const lock = async (root: string) => applyLock(await planUpdate(await open(root)));
const lone = (manifest: object) => writeFiles(tempDirectory(), { 'composer.json': { name: 'acme/a', ...manifest } });
const needs = (...names: string[]) => ({ require: Object.fromEntries(names.map((name) => [name, '*'])) });
const repositories = (...packages: object[]) => [
  { type: 'package', package: packages.map((one) => ({ version: '1.0.0', type: 'metapackage', ...one })) },
  { 'packagist.org': false },
];

async function matrixOf(root: string, options?: MatrixOptions) {
  return (await planMatrix(await open(root), options)).combinations.map(describeCombination);
}

test('combinations that install the same are dropped: by the lock, or else by their links', async () => {
  const root = lone({
    repositories: repositories({ name: 'x/log' }, { name: 'x/ses', ...needs('x/log') }, { name: 'x/base' }),
    ...needs('x/base'),
    'require-dev': { 'x/ses': '*' },
    feature: { base: needs('x/base'), log: needs('x/log'), ses: needs('x/ses'), flag: {} },
  });
  const kept = ['no features', 'log', 'ses', 'flag', 'base, log, ses, flag'];
  expect(await matrixOf(root)).toEqual(kept.map((features) => `acme/a: ${features}`));
  expect(await matrixOf(root, { depth: 2 })).toContain('acme/a: base, ses');
  expect(await matrixOf(root, { depth: 2 })).toContain('acme/a: log, ses');
  await lock(root);
  expect(await matrixOf(root, { depth: 2 })).toContain('acme/a: base, ses');
  expect(await matrixOf(root, { depth: 2 })).not.toContain('acme/a: log, ses');
});

describe('--since', () => {
  const config = (version: string) => ({
    packages: ['packages/*', 'packages/http/bridge'],
    version: '1.0.0',
    repositories: repositories({ name: 'x/log', version }, { name: 'x/plugin', ...needs('acme/bridge') }),
  });
  const members = {
    http: {},
    'http/bridge': {},
    mailer: { feature: { ses: needs('acme/http') } },
    'with-ses': { ...needs('acme/mailer'), 'require-feature': { 'acme/mailer': ['ses'] } },
    'without-ses': needs('acme/mailer', 'x/log'),
    tested: { 'require-dev': { 'acme/http': '*' } },
    'above-tested': needs('acme/tested', 'x/plugin'),
  };
  const manifests = Object.entries(members).map(([path, manifest]) => [
    `packages/${path}/composer.json`,
    { name: `acme/${path.split('/').at(-1)}`, ...manifest },
  ]);
  const root = createRepository({ 'kerf.config.json': config('1.0.0'), ...Object.fromEntries(manifests) });
  const affected = async (since = 'HEAD') => {
    const { combinations } = await planMatrix(await open(root), { since });
    return [...new Set(combinations.map(({ target }) => target.name.slice('acme/'.length)))];
  };

  test("follows the features that are asked for, and only a member's own require-dev", async () => {
    git(root, 'checkout', '--quiet', '-b', 'other');
    commit(root, 'Work elsewhere', { 'packages/without-ses/a.php': '' });
    git(root, 'checkout', '--quiet', 'main');
    writeFiles(root, { 'README.md': '', 'packages/mailer/vendor/a.php': '' });
    expect(await affected('other')).toEqual([]);
    writeFiles(root, { 'packages/http/né w.php': '' });
    expect(await affected('other')).toEqual(['http', 'mailer', 'tested', 'with-ses']);
  });

  test('follows the lock: its versions, and its links from outside packages to members', async () => {
    await lock(root);
    commit(root, 'Lock');
    commit(root, 'Change the bridge', { 'packages/http/bridge/a.php': '' });
    expect(await affected('HEAD~')).toEqual(['above-tested', 'bridge']);
    await lock(writeFiles(root, { 'kerf.config.json': config('1.1.0') }));
    expect(await affected()).toEqual(['without-ses']);
  });

  test('names an unknown ref, and a shallow clone', async () => {
    await expect(affected('--output=x')).rejects.toMatchObject({ code: 'unknown-ref' });
    const clone = tempDirectory();
    git(clone, 'clone', '--quiet', '--depth=1', '--no-single-branch', `file://${root}`, '.');
    await expect(matrixOf(clone, { since: 'origin/other' })).rejects.toThrow('in this shallow clone');
  });
});

test("a slip in the config's lists is reported with its line", async () => {
  const root = writeFiles(tempDirectory(), {
    'kerf.config.yaml': 'packages: [a]\nmatrix:\n  skip:\n    acme/a: [[sse]]\n',
    'a/composer.json': { name: 'acme/a', feature: { ses: {} } },
  });
  await expect(matrixOf(root)).rejects.toMatchObject({
    diagnostics: [{ location: { line: 4 }, hint: expect.stringContaining('Did you mean "ses"?') }],
  });
});

test('a GitHub matrix has at most 256 jobs, which between them name every combination once', async () => {
  const feature = Object.fromEntries(Array.from({ length: 40 }, (_, at) => [`f${at}`, needs(`x/p${at}`)]));
  const project = await open(lone({ feature }));
  const { combinations } = await planMatrix(project, { depth: 2 });
  const { include } = githubMatrix(combinations, 999);
  expect([combinations.length, new Set(include.map(({ name }) => name)).size]).toEqual([821, 256]);
  const ids = include.flatMap(({ args }) => args.split(' ').filter((word) => word !== '--combination'));
  expect(ids.map((id) => parseCombination(project, id).features)).toEqual(combinations.map(({ features }) => features));
});

test('odd names and commands stay text in a GitLab pipeline, and in the shell that runs it', async () => {
  const odd = `a: "b" #c\n- $(d) 'e' \\ | ?> */,`;
  const root = lone({ feature: { [odd]: { description: odd } } });
  const args = ['matrix', '--format', 'gitlab', '--image', 'on', '--', 'php', odd];
  const pipeline = parse((await succeeds(kerf(root, args))).stdout, { version: '1.1' });
  expect(Object.keys(pipeline)).toEqual(['workflow', 'default', 'acme/a: no features', `acme/a: ${odd}`]);
  expect(pipeline.default).toEqual({ image: 'on' });

  const script = `kerf() { printf '%s\\0' "$@"; }; ${pipeline[`acme/a: ${odd}`].script[0]}`;
  const [, , id, ...command] = (await succeeds(run(root, 'sh', ['-c', script]))).stdout.split('\0');
  expect(command).toEqual(['--', 'php', odd, '']);
  expect(parseCombination(await open(root), id!).features).toEqual([odd]);
});

test('any feature name comes back from its id, which has nothing that a shell would read', async () => {
  const names = fc.string({ unit: fc.constantFrom(...`a,:%2 -'*$(~/\u00e9`), minLength: 1 });
  await fc.assert(
    fc.asyncProperty(names, async (name) => {
      const project = await open(lone({ feature: { [name]: {} } }));
      const { target } = parseCombination(project, 'acme/a:');
      const id = combinationId({ target, features: [name] });
      expect(id).toMatch(/^[\w/:%.-]+$/);
      expect(parseCombination(project, id).features).toEqual([name]);
    }),
    { numRuns: 40 },
  );
});

test('the command prints a table, or one line for GitHub', async () => {
  const root = lone({ feature: { ses: {} } });
  expect((await succeeds(kerf(root, ['matrix']))).stdout).toMatch(
    /acme\/a +no features\nacme\/a +ses\n\n2 combinations/,
  );
  expect((await succeeds(kerf(root, ['matrix', '--format', 'github', '--shard', '2/2']))).stdout).toBe(
    '{"include":[{"name":"acme/a: ses","args":"--combination acme/a:ses"}]}\n',
  );
});

test("GitLab's jobs are given the config that was named", async () => {
  const root = writeFiles(tempDirectory(), { 'my kerf.yaml': 'packages: [a]', 'a/composer.json': { name: 'acme/a' } });
  const { stdout } = await succeeds(kerf(root, ['--config', 'my kerf.yaml', 'matrix', '--format', 'gitlab']));
  expect(parse(stdout)['acme/a: no features'].script).toEqual([
    "kerf '--config=my kerf.yaml' each --combination acme/a: -- phpunit",
  ]);
});

test('an empty command and two packages to focus on are usage errors, and `-o -` is stdout', async () => {
  const root = writeFiles(tempDirectory(), { '.kerfrc': 'packages: [a]', 'a/composer.json': { name: 'acme/a' } });
  const lines = [
    ['each', ''],
    ['graph', 'a', '-p', 'b'],
    ['graph', '-o', '-'],
  ];
  const usage = { stderr: expect.stringContaining('error[usage]') };
  expect(await Promise.all(lines.map((args) => kerf(root, args)))).toMatchObject([
    usage,
    usage,
    { stdout: 'acme/a\n' },
  ]);
});
