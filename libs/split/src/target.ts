import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { isValidRefName, type Repository } from '@kerf/git';
import { errors } from './errors';

async function isCheckedOut(repository: Repository, ref: string): Promise<boolean> {
  if (repository.workTree && ref === `refs/heads/${await repository.currentBranch()}`) return true;
  const { commonDir } = repository;
  const linked = await readdir(join(commonDir, 'worktrees')).catch(() => []);
  const main = (await repository.configValue('core.bare')) === 'true' ? [] : [commonDir];
  const directories = [...main, ...linked.map((name) => join(commonDir, 'worktrees', name))];
  const heads = await Promise.all(directories.map((path) => readFile(join(path, 'HEAD'), 'utf8').catch(() => '')));
  return heads.some((head) => head.trim() === `ref: ${ref}`);
}

/** The full name of the ref that `--target` may set. A short name is a branch. */
export async function checkTarget(repository: Repository, target: string): Promise<string> {
  const ref = target.startsWith('refs/') ? target : `refs/${/^(heads|tags)\//.test(target) ? '' : 'heads/'}${target}`;
  const hint = 'Name another branch, or a full ref such as refs/splits/http.';
  if (!isValidRefName(ref) || /^refs\/heads\/(HEAD$|-)/.test(ref)) {
    throw errors.error('invalid-target', { message: `"${target}" is not a valid name for a ref.`, hint });
  }
  if (await isCheckedOut(repository, ref)) {
    const message = `${target} is checked out, and the split would replace its history.`;
    throw errors.error('invalid-target', { message, hint });
  }
  return ref;
}
