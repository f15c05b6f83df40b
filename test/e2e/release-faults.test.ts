import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import {
  commit,
  findProgram,
  git,
  isolatedEnvironment,
  kerf,
  kerfScript,
  readText,
  startGitHttpServer,
  succeeds,
  writeFiles,
} from '@kerf/harness';
import { abortRelease } from '@kerf/release';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { createWorld, hook, MIRRORS, type World, writeScript } from './release-fixture';

const COMMAND = ['release', 'minor', '--yes'];
/** Each runs a script of the test, if there is one. */
const SETTINGS = {
  release: {
    'open-next': 'minor',
    'before-commit': 'echo "$KERF_RELEASE_VERSION" >> VERSION; test ! -x ../before || ../before',
    'after-push': 'test ! -x ../after || ../after && echo "$KERF_RELEASE_TAGS" >> ../announced',
  },
};
/** `TEST_EVERY_STEP=1` kills before and after every call of git, also of those that only read. It takes minutes. */
const IS_THOROUGH = Boolean(process.env['TEST_EVERY_STEP']);
/** The git commands that change a ref, here or on a remote. */
const STEPS = IS_THOROUGH ? '*' : 'commit|tag|push|receive-pack';
/** Kerf ends these when it has read enough, so there is no moment after them. */
const STREAMS = 'cat-file|rev-list';
const KILL_KERF = 'kill -9 "$RELEASE_PID"';

let start: World;
let undisturbed: ReturnType<World['state']>;
let steps: string[];

/** Runs the command with a git on PATH that numbers the steps, and kills kerf just before or after one of them. */
function runWatched(world: World, killAt = '') {
  const bin = join(world.root, 'bin');
  writeScript(
    bin,
    'git',
    `export RELEASE_PID=$PPID
test -e "$STEP_LOG.pid" || echo $PPID > "$STEP_LOG.pid"
for word; do case "$word" in -* | *=*) ;; *) break ;; esac; done
case "$word" in ${STREAMS}) exec "$REAL_GIT" "$@" ;; ${STEPS}) ;; *) exec "$REAL_GIT" "$@" ;; esac
n=1; set -C; until { true > "$STEP_LOG.$word.$n"; } 2> /dev/null; do n=$((n + 1)); done
echo "$word $n" >> "$STEP_LOG"
if [ "$KILL_AT" = "before $word $n" ]; then ${KILL_KERF}; exit 1; fi
"$REAL_GIT" "$@"; status=$?
if [ "$KILL_AT" = "after $word $n" ]; then ${KILL_KERF}; fi
exit $status`,
  );
  const env = {
    PATH: bin + delimiter + process.env['PATH'],
    REAL_GIT: findProgram('git'),
    STEP_LOG: join(bin, 'log'),
    KILL_AT: killAt,
  };
  return kerf(world.clone, COMMAND, { env });
}

async function killed(killAt: string, prepare?: (world: World) => () => void) {
  const world = start.copy();
  const remove = prepare?.(world);
  expect((await runWatched(world, killAt)).exitCode, `the kill ${killAt}`).toBeNull();
  remove?.();
  return world;
}

/** A script that the config's commands run. */
function script(name: string, body: string) {
  return (world: World) => {
    writeScript(world.root, name, body);
    return () => void writeFiles(world.root, { [name]: null });
  };
}

async function expectFinished(world: World, where: string) {
  const tagsBefore = world
    .published()
    .flatMap((refs) => refs.split('\n').filter((line) => line.includes('refs/tags/')));
  const { result } = await world.release('minor');
  expect(result?.faults, where).toEqual([]);
  const state = world.state();
  expect(state, where).toEqual(undisturbed);
  expect(state.published.join('\n').split('\n'), where).toEqual(expect.arrayContaining(tagsBefore));
  expect(readText(world.root, 'announced'), where).toBe('v1.1.0\n');
}

beforeAll(async () => {
  start = await createWorld(SETTINGS);
  const world = start.copy();
  await succeeds(runWatched(world));
  undisturbed = world.state();
  steps = readText(world.root, 'bin/log').trim().split('\n');
  for (const name of MIRRORS) expect(git(world.mirror(name), 'tag')).toBe('v1.0.0\nv1.1.0');
});

describe('a release that is killed is finished by the same command', () => {
  test('at each step', { timeout: 1_800_000 }, async () => {
    expect(steps).toEqual(
      expect.arrayContaining(['commit 1', 'commit 2', 'tag 1', 'push 1', `receive-pack ${MIRRORS.length}`]),
    );
    // Files are edited before each commit. Before any other step, things stand as after the last.
    const before = IS_THOROUGH ? steps : ['commit 1', 'commit 2'];
    const moments = [...before.map((step) => `before ${step}`), ...steps.map((step) => `after ${step}`)];
    for (const moment of moments) await expectFinished(await killed(moment), moment);
  });

  test.each(['refs/heads/main', 'refs/tags/v1.1.0'])(
    'with git itself, while that holds the lock on %s',
    async (ref) => {
      const body = `if [ "$1" = prepared ] && grep -q ' ${ref}$'; then ${KILL_KERF} "$PPID"; fi`;
      const world = await killed('', ({ clone }) => hook(join(clone, '.git'), 'reference-transaction', body));
      expect(existsSync(join(world.clone, '.git', `${ref}.lock`))).toBe(true);
      await expectFinished(world, ref);
    },
  );

  test.each(['before', 'after'])('in the command that runs %s', async (name) => {
    const world = await killed('', script(name, 'kill -9 "$(cat ../bin/log.pid)"; exit 1'));
    await expectFinished(world, name);
  });
});

describe('a refusal before anything is pushed puts everything back', () => {
  test.each([
    ['the before-commit command', script('before', 'touch stray; exit 1')],
    [
      'a hook, on the second commit',
      ({ clone }: World) => hook(join(clone, '.git'), 'commit-msg', '! grep -q Follow-Up "$1"'),
    ],
    ['the tag', ({ clone }: World) => hook(join(clone, '.git'), 'reference-transaction', '! grep -q refs/tags/')],
    ['the upstream', ({ origin }: World) => hook(origin, 'update', 'test "$1" != refs/heads/main')],
  ])('by %s', async (_, refuse) => {
    const world = start.copy();
    refuse(world);
    expect((await world.release('minor')).result?.status).toBe('undone');
    expect(world.state()).toEqual(start.state());
  });

  test('by every mirror of a monorepo that has no remote', async () => {
    const world = start.copy();
    git(world.clone, 'remote', 'remove', 'origin');
    for (const name of MIRRORS) hook(world.mirror(name), 'pre-receive', 'exit 1');
    expect((await world.release('minor')).result?.status).toBe('undone');
    expect(world.state()).toEqual(start.state());
  });
});

describe('a fault in the clone', () => {
  test('that also keeps it from being undone is reported as it is, and the same command goes on', async () => {
    const world = start.copy();
    const remove = script('before', 'touch .git/index.lock')(world);
    const { result } = await world.release('minor');
    expect(result?.faults.map(({ code }) => code)).toEqual(['release-git-failed', 'release-incomplete']);
    remove();
    writeFiles(world.clone, { '.git/index.lock': null });
    await expectFinished(world, 'after the lock is gone');
  });

  test.skipIf(process.platform === 'win32')('such as a cancelled job ends all that a command has started', async () => {
    const world = start.copy();
    const server = await startGitHttpServer(world.root);
    onTestFinished(() => server.close());
    script('before', `git ls-remote ${server.url}/origin.git; true`)(world);
    // As in CI, it has no terminal that would pass the signal on.
    const settings = { cwd: world.clone, env: isolatedEnvironment(), detached: true };
    const child = spawn(process.execPath, [kerfScript, ...COMMAND], settings);
    const hungUp = new Promise((resolve) => {
      server.options.intercept = (_, response) => response.once('close', resolve) && child.kill('SIGTERM');
    });
    expect(await once(child, 'exit')).toEqual([143, null]);
    await hungUp;
  });
});

describe('an upstream without atomic pushes', () => {
  test('gets no tag if it refuses the branch, in any language', async () => {
    const world = start.copy();
    git(world.origin, 'config', 'receive.advertiseAtomic', 'false');
    const remove = hook(world.origin, 'update', 'test "$1" != refs/heads/main');
    const env = isolatedEnvironment({ LANG: 'C.UTF-8', LANGUAGE: 'de' });
    expect((await world.release('minor', { env })).result?.status).toBe('undone');
    expect(world.state()).toEqual(start.state());
    remove();
    await world.release('minor', { env });
    expect(world.state()).toEqual(undisturbed);
  });
});

test("a command's output does not show the mirrors' token, also in a run that only resumes", async () => {
  const world = start.copy();
  script('after', 'echo "has $KERF_TOKEN"; exit 1')(world);
  await world.release('minor');
  const { stderr } = await kerf(world.clone, ['release', '--resume'], { env: { KERF_TOKEN: 'only-for-pushing' } });
  expect(stderr).toContain('has ***');
});

describe('a mirror that refuses leaves a release to finish', () => {
  async function refusedBy(name: string) {
    const world = start.copy();
    const remove = hook(world.mirror(name), 'pre-receive', 'exit 1');
    const { result } = await world.release('minor');
    expect(result?.status).toBe('incomplete');
    remove();
    return world;
  }

  test.each(MIRRORS)('%s, and nothing that requires it is tagged', async (name) => {
    const world = await refusedBy(name);
    const tagged = MIRRORS.filter((other) => git(world.mirror(other), 'tag').includes('v1.1.0'));
    expect(tagged).toEqual(MIRRORS.slice(0, MIRRORS.indexOf(name)));
    await expect(world.release('major')).rejects.toMatchObject({ code: 'release-unfinished' });
    await expect(abortRelease({ cwd: world.clone })).rejects.toMatchObject({ code: 'release-cannot-abort' });
    await expectFinished(world, name);
  });

  test('from a fresh clone, by the refs alone', async () => {
    const refused = await refusedBy('http-retry');
    const { published } = undisturbed;
    const finish = async (version: string | undefined, adapt: (clone: string) => unknown, ...flags: string[]) => {
      const world = refused.copy();
      const cwd = world.freshClone(...flags);
      adapt(cwd);
      expect((await world.release(version, { cwd })).result).toMatchObject({ status: 'released', tags: ['v1.1.0'] });
      expect(world.published()).toEqual(published);
    };
    await finish(undefined, (clone) => git(clone, 'switch', '--quiet', '--detach', 'v1.1.0'));
    // A CI job that is run again has the commit that it first had, and perhaps no tags.
    await finish('minor', (clone) => git(clone, 'reset', '--quiet', '--hard', 'HEAD~2'), '--no-tags');
    await finish('minor', (clone) => commit(clone, 'feat: more', { 'packages/http/more': '' }));
  });
});

describe('--abort', () => {
  let tagged: World;
  beforeAll(async () => {
    tagged = await killed('before push 1');
  });

  test('undoes a killed release, and keeps what the user has done since', async () => {
    const world = tagged.copy();
    writeFiles(world.clone, { 'notes.txt': 'mine', 'packages/http/CHANGELOG.md': 'mine too' });
    const { stdout, stderr } = await succeeds(kerf(world.clone, ['release', '--abort']));
    expect(stdout).toContain('Undid v1.1.0');
    expect(world.local()).toEqual({ ...start.local(), status: '?? notes.txt' });
    const [backup] = /[0-9a-f]{40}/.exec(stderr) ?? [];
    expect(git(world.clone, 'show', `${backup}:packages/http/CHANGELOG.md`)).toBe('mine too');
  });

  test('by hand is respected: the commit that was taken off the branch is not published', async () => {
    const world = tagged.copy();
    git(world.clone, 'reset', '--quiet', '--hard', 'origin/main');
    commit(world.clone, 'fix: in the last minute', { 'packages/http/fix': '' });
    await world.release('minor');
    expect(git(world.mirror('http'), 'show', 'v1.1.0:CHANGELOG.md')).toContain('in the last minute');
  });

  test('asks the upstream, whose answer to the push may have been lost', async () => {
    const { clone } = tagged.copy();
    git(clone, 'push', '--quiet', '--follow-tags', '../origin.git', 'main');
    await expect(abortRelease({ cwd: clone })).rejects.toThrow('origin has it');
  });
});
