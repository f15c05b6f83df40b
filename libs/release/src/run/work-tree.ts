import { randomBytes } from 'node:crypto';
import { rm, rmdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { GitOptions } from '@kerf/git';
import type { FileChange } from '@kerf/system';
import type { Session } from './session';

/** These commits are never published, and have to work where git knows no user. */
const ANONYMOUS = Object.fromEntries(
  ['AUTHOR', 'COMMITTER'].flatMap((role) => [
    [`GIT_${role}_NAME`, 'kerf'],
    [`GIT_${role}_EMAIL`, 'nobody@example.com'],
  ]),
);

export interface DirtyPath {
  /** From the top of the repository. */
  path: string;
  isTracked: boolean;
}

type Git = (args: readonly string[], input?: string) => Promise<string>;

function nulTerminated(lines: readonly string[]): string {
  return lines.map((line) => `${line}\0`).join('');
}

export async function dirtyPaths({ repository }: Session): Promise<DirtyPath[]> {
  const flags = ['--porcelain', '-z', '--no-renames', '--untracked-files=all', '--ignore-submodules=dirty'];
  const { stdout } = await repository.git(['--no-optional-locks', 'status', ...flags]);
  const entries = stdout.toString().split('\0').filter(Boolean);
  return entries.map((entry) => ({ path: entry.slice('XY '.length), isTracked: !entry.startsWith('??') }));
}

/** A commit on top of `base` that no ref names. `fill` changes an index of its own, so the user's is not touched. */
async function danglingCommit(session: Session, base: string, fill: (git: Git) => Promise<unknown>): Promise<string> {
  const { repository } = session;
  const index = join(repository.gitDir, `kerf-index-${randomBytes(6).toString('hex')}`);
  const env: GitOptions['env'] = { ...ANONYMOUS, GIT_INDEX_FILE: index };
  const git: Git = async (args, input) =>
    (await repository.git(['-c', 'core.splitIndex=false', ...args], { env, input })).stdout.toString().trim();
  try {
    await git(['read-tree', base]);
    await fill(git);
    return await git([
      'commit-tree',
      '--no-gpg-sign',
      '-p',
      base,
      '-m',
      'Edits of a release',
      await git(['write-tree']),
    ]);
  } finally {
    await rm(index, { force: true });
  }
}

/** The commit that `changes` would make, so that it can be split and held against the mirrors before any is written. */
export function trialCommit(session: Session, base: string, changes: readonly FileChange[]): Promise<string> {
  const { repository, monorepo } = session;
  return danglingCommit(session, base, async (git) => {
    const ids = await repository.writeObjects(
      changes.map(({ after }) => ({ type: 'blob', content: after ?? Buffer.alloc(0) })),
    );
    const entries = changes.map(
      ({ path, after }, index) => `${after ? '100644' : '0'} ${ids[index]}\t${monorepo.rootPrefix}${path}`,
    );
    await git(['update-index', '-z', '--index-info'], nulTerminated(entries));
  });
}

/** Saves these files as they stand in the work tree. */
export function backupCommit(session: Session, base: string, files: readonly DirtyPath[]): Promise<string> {
  const paths = nulTerminated(files.map(({ path }) => path));
  return danglingCommit(session, base, (git) => git(['update-index', '--add', '--remove', '-z', '--stdin'], paths));
}

async function removeFile(workTree: string, path: string): Promise<void> {
  await rm(join(workTree, path), { force: true });
  try {
    for (let parent = dirname(path); parent !== '.'; parent = dirname(parent)) await rmdir(join(workTree, parent));
  } catch {
    // It holds other files.
  }
}

/** Makes these files what the index says. */
export async function restoreFiles({ repository, workTree }: Session, files: readonly DirtyPath[]): Promise<void> {
  for (const { path, isTracked } of files) if (!isTracked) await removeFile(workTree, path);
  const input = nulTerminated(files.filter(({ isTracked }) => isTracked).map(({ path }) => path));
  await repository.git(['checkout-index', '--force', '--index', '-z', '--stdin'], { input });
}
