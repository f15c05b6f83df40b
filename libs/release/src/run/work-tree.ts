import { randomBytes } from 'node:crypto';
import { rm, rmdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Session } from './session';

/** A backup is never published, and has to work where git knows no user. */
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

function pathList(files: readonly DirtyPath[]): string {
  return files.map(({ path }) => `${path}\0`).join('');
}

export async function dirtyPaths({ repository }: Session): Promise<DirtyPath[]> {
  const flags = ['--porcelain', '-z', '--no-renames', '--untracked-files=all', '--ignore-submodules=dirty'];
  const { stdout } = await repository.git(['--no-optional-locks', 'status', ...flags]);
  const entries = stdout.toString().split('\0').filter(Boolean);
  return entries.map((entry) => ({ path: entry.slice('XY '.length), isTracked: !entry.startsWith('??') }));
}

/** Saves these files as they stand in the work tree, in a commit that no ref names. The user's index is not touched. */
export async function backupCommit(
  { repository }: Session,
  base: string,
  files: readonly DirtyPath[],
): Promise<string> {
  const index = join(repository.gitDir, `kerf-index-${randomBytes(6).toString('hex')}`);
  const env = { ...ANONYMOUS, GIT_INDEX_FILE: index };
  const git = async (args: readonly string[], input?: string): Promise<string> =>
    (await repository.git(['-c', 'core.splitIndex=false', ...args], { env, input })).stdout.toString().trim();
  try {
    await git(['read-tree', base]);
    await git(['update-index', '--add', '--remove', '-z', '--stdin'], pathList(files));
    const tree = await git(['write-tree']);
    return await git(['commit-tree', '--no-gpg-sign', '-p', base, '-m', 'Edits of a release', tree]);
  } finally {
    await rm(index, { force: true });
  }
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
  const input = pathList(files.filter(({ isTracked }) => isTracked));
  await repository.git(['checkout-index', '--force', '--index', '-z', '--stdin'], { input });
}
