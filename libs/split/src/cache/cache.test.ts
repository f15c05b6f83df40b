import { chmodSync, cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ProgressEvent } from '@kerf/diagnostics';
import { openRepository } from '@kerf/git';
import { commit, createRepository, git, tempDirectory } from '@kerf/harness';
import { expect, test } from 'vitest';
import { splitHistory } from '../split';
import { spec } from '../testing/histories';
import type { SplitRequest } from '../types';

const PACKAGES = [spec('a'), spec('b::tests')];
const cacheOf = (root: string) => join(root, '.git', 'kerf', 'split');

function monorepo(name = 'one') {
  const root = createRepository({ 'a/f': name, 'b/f': '1', 'b/tests/t': '1' });
  commit(root, 'Second', { 'a/f': '2', 'b/f': '2' });
  return root;
}

/** Also proves that every object behind the ids is there. */
async function split(root: string, rest: Partial<SplitRequest> = {}, env = process.env) {
  const head = git(root, 'rev-parse', 'HEAD');
  const result = await splitHistory(await openRepository({ cwd: root, env }), {
    packages: PACKAGES,
    commits: [head],
    ...rest,
  });
  const ids = (rest.packages ?? PACKAGES).map((one) => result.imageOf(one, head)!.commit);
  git(root, 'fsck', '--strict', '--no-dangling', ...ids);
  return { ids, traversed: result.traversed, created: result.created };
}

function clone(root: string) {
  const copy = tempDirectory();
  git(root, 'clone', '--quiet', '--no-local', '.', copy);
  return copy;
}

const coldIds = async (root: string) => (await split(clone(root))).ids;

function prune(root: string) {
  git(root, 'reflog', 'expire', '--expire=now', '--all');
  git(root, 'gc', '--quiet', '--prune=now');
}

test('a warm run reads only the new commits, and `rebuild` reads all', async () => {
  const root = monorepo();
  expect(await split(root)).toMatchObject({ traversed: 2, created: 4 });
  expect(await split(root)).toMatchObject({ traversed: 0, created: 0 });
  commit(root, 'Third', { 'a/f': '3' });
  const ids = await coldIds(root);
  expect(await split(root)).toEqual({ ids, traversed: 1, created: 1 });
  expect(await split(root, { cache: 'rebuild' })).toEqual({ ids, traversed: 3, created: 5 });
});

test('it survives rewritten history whose old commits were pruned', async () => {
  const root = monorepo();
  await split(root);
  git(root, 'reset', '--quiet', '--hard', 'HEAD^');
  commit(root, 'Another second', { 'a/f': 'other' });
  prune(root);
  expect(await split(root)).toEqual({ ids: await coldIds(root), traversed: 1, created: 1 });
  git(root, 'gc', '--quiet');
  git(root, 'fsck', '--no-dangling');
});

test('in a fresh clone it brings the split objects along', async () => {
  const root = monorepo();
  const env = { ...process.env, KERF_SPLIT_CACHE: tempDirectory() };
  const { ids } = await split(root, {}, env);
  expect(await split(clone(root), {}, env)).toEqual({ ids, traversed: 0, created: 0 });
});

test("another project's cache is ignored, and its objects stay out", async () => {
  const [root, other] = [monorepo(), monorepo('other')];
  const foreign = await split(other);
  cpSync(cacheOf(other), cacheOf(root), { recursive: true });
  expect((await split(root)).ids).toEqual(await coldIds(root));
  expect(() => git(root, 'cat-file', '-e', foreign.ids[0]!)).toThrow();
});

test('any damaged or missing file is rebuilt', async () => {
  const root = monorepo();
  const { ids } = await split(root);
  const flipped = (bytes: Buffer) => bytes.map((byte, index) => (index === bytes.length - 30 ? byte ^ 1 : byte));
  const damages = [flipped, (bytes: Buffer) => bytes.subarray(0, 9), () => undefined];
  const files = readdirSync(cacheOf(root)).map((name) => join(cacheOf(root), name));
  expect(files).toHaveLength(3);
  for (const file of files) {
    for (const damage of damages) {
      const bytes = damage(readFileSync(file));
      chmodSync(file, 0o644);
      if (bytes) writeFileSync(file, bytes);
      else rmSync(file);
      prune(root);
      expect(await split(root)).toEqual({ ids, traversed: 2, created: 4 });
    }
  }
});

test('many runs leave few packs, which still restore everything', async () => {
  const root = monorepo();
  for (let run = 0; run < 10; run++) {
    commit(root, `Run ${run}`, { 'a/f': `run ${run}` });
    await split(root);
  }
  expect(readdirSync(cacheOf(root)).filter((name) => name.endsWith('.pack')).length).toBeLessThan(8);
  prune(root);
  expect(await split(root)).toEqual({ ids: await coldIds(root), traversed: 0, created: 0 });
});

test('runs at the same time do not disturb each other', async () => {
  const root = monorepo();
  const ids = await coldIds(root);
  const results = await Promise.all(
    [[0], [1], [0, 1], [0, 1]].map((some) => split(root, { packages: some.map((index) => PACKAGES[index]!) })),
  );
  expect(results.map((result) => result.ids)).toEqual([[ids[0]], [ids[1]], ids, ids]);
  prune(root);
  expect((await split(root)).ids).toEqual(ids);
});

test('a cache that cannot be written is a warning', async () => {
  const root = monorepo();
  writeFileSync(join(root, '.git', 'kerf'), '');
  const events: ProgressEvent[] = [];
  expect((await split(root, { progress: (event) => events.push(event) })).ids).toEqual(await coldIds(root));
  expect(events).toContainEqual(
    expect.objectContaining({ type: 'warning', message: expect.stringContaining('not saved') }),
  );
});
