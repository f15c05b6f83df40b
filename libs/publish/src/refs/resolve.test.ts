import { commit, type Env } from '@kerf/harness';
import { beforeAll, expect, test } from 'vitest';
import { Fixture } from '../testing/fixture';
import { resolveRefs } from './resolve';

let repo: Fixture;
let head: string;

async function resolved(env: Env, ...names: string[]) {
  const refs = await resolveRefs((await repo.open({ env })).monorepo, { names });
  return refs.map(({ kind, name }) => `${kind} ${name}`);
}

beforeAll(() => {
  repo = Fixture.create({}, ['log']);
  repo.git('tag', 'both');
  repo.git('branch', 'both');
  repo.git('update-ref', 'refs/remotes/origin/1.x', 'HEAD');
  head = commit(repo.root, 'Second');
  repo.git('tag', '--annotate', '--message=One', 'v1.0.0');
  repo.git('checkout', '--quiet', '--detach');
});

test.each([
  [{ GITHUB_REF: 'refs/heads/2.x' }, 'branch 2.x'],
  [{ GITHUB_REF: 'refs/tags/v1.0.0' }, 'tag v1.0.0'],
  [{ CI_COMMIT_REF_NAME: '2.x' }, 'branch 2.x'],
  [{ CI_COMMIT_TAG: 'v1.0.0', CI_COMMIT_REF_NAME: 'v1.0.0' }, 'tag v1.0.0'],
  [{ BITBUCKET_BRANCH: 'topic/a' }, 'branch topic/a'],
])('a detached HEAD takes its ref from %j', async (env, expected) => {
  expect(await resolved(env)).toEqual([expected]);
});

test('without a CI that speaks of this commit, it takes the refs that are on it', async () => {
  expect(await resolved({})).toEqual(['branch main', 'tag v1.0.0']);
  expect(await resolved({ TAG_NAME: 'latest' })).toEqual(['branch main', 'tag v1.0.0']);
  const elsewhere = { GITHUB_REF: 'refs/heads/2.x', GITHUB_SHA: repo.git('rev-parse', `${head}^`) };
  expect(await resolved(elsewhere)).toEqual(['branch main', 'tag v1.0.0']);
});

test.each([{ GITHUB_REF: 'refs/pull/7/merge' }, { CI_COMMIT_REF_NAME: 'main', CI_MERGE_REQUEST_IID: '7' }])(
  'a pull request is never taken for a branch: %j',
  async (env) => {
    await expect(resolved(env)).rejects.toMatchObject({ code: 'no-ref-to-push' });
  },
);

test('--ref takes short, full and remote-tracking names, and no bare commit or ambiguous name', async () => {
  expect(await resolved({}, 'tags/both', 'origin/1.x', '1.x', 'refs/heads/main')).toEqual([
    'branch 1.x',
    'branch main',
    'tag both',
  ]);
  expect(await resolved({ GITHUB_REF: 'refs/heads/2.x' }, '2.x')).toEqual(['branch 2.x']);
  for (const name of ['both', head])
    await expect(resolved({}, name)).rejects.toMatchObject({ code: 'not-a-branch-or-tag' });
});
