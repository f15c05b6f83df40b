import { realpath, rm, rmdir } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { commitStagedFile, stageFile } from './atomic-write';
import { errors } from './errors';
import { fileError, isMissingFile } from './file-errors';

/** One step of a plan. `path` is relative to the root, with `/`. No `before`: created. No `after`: removed. */
export interface FileChange {
  path: string;
  before?: Buffer;
  after?: Buffer;
}

/** The change from `before` to `after` as a list: empty when they are the same. */
export function changeOf(path: string, before: Buffer | undefined, after: Buffer | undefined): FileChange[] {
  const same = before && after ? before.equals(after) : before === after;
  return same ? [] : [{ path, before, after }];
}

async function realPathOfNearestAncestor(path: string): Promise<string> {
  try {
    return await realpath(path);
  } catch (error) {
    if (!isMissingFile(error) || dirname(path) === path) throw fileError('resolve', path, error);
    return join(await realPathOfNearestAncestor(dirname(path)), basename(path));
  }
}

/** The real location of `path`, which must stay below `root` and out of `.git` after following symlinks. */
export async function resolveInside(root: string, path: string): Promise<string> {
  const target = await realPathOfNearestAncestor(resolve(root, path));
  const fromRoot = relative(await realPathOfNearestAncestor(resolve(root)), target);
  const parts = fromRoot.toLowerCase().split(sep);
  if (isAbsolute(fromRoot) || parts[0] === '..' || parts.includes('.git')) {
    throw errors.error('path-outside-repository', {
      message: `${path} leads to ${target}, which is outside the repository's files.`,
      hint: 'Use a path inside the repository, with no symlink that leaves it.',
      location: { file: path },
    });
  }
  return target;
}

async function removeWithEmptyParents(file: string, root: string): Promise<void> {
  await rm(file, { force: true }).catch((error: unknown) => {
    throw fileError('remove', file, error);
  });
  for (let directory = dirname(file); directory.length > root.length; directory = dirname(directory)) {
    try {
      await rmdir(directory);
    } catch {
      return;
    }
  }
}

/** Applies a plan. Every new file is staged before the first one is replaced, so a full disk changes nothing. */
export async function applyFileChanges(root: string, changes: readonly FileChange[]): Promise<void> {
  const steps = await Promise.all(
    changes.map(async ({ path, after }) => ({ file: await resolveInside(root, path), after })),
  );
  const pending: { staged: string; file: string }[] = [];
  try {
    for (const { file, after } of steps) {
      if (after) pending.push({ staged: await stageFile(file, after, {}), file });
    }
    for (const { staged, file } of pending) await commitStagedFile(staged, file);
  } catch (error) {
    await Promise.all(pending.map(({ staged }) => rm(staged, { force: true })));
    throw error;
  }
  const realRoot = await realPathOfNearestAncestor(resolve(root));
  for (const { file, after } of steps) {
    if (!after) await removeWithEmptyParents(file, realRoot);
  }
}
