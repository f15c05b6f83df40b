import { KerfError } from '@kerf/diagnostics';
import { realPath } from '@kerf/system';
import { errors } from './errors';
import { openWithSystemGit } from './system/open';
import type { OpenOptions, Repository } from './types';

/** The repository that `cwd` lies in, or undefined outside git. */
export async function findRepository({
  cwd,
  env = process.env,
  backend,
}: OpenOptions): Promise<Repository | undefined> {
  const directory = realPath(cwd);
  try {
    if (backend !== 'isomorphic') return await openWithSystemGit(directory, env);
  } catch (error) {
    if (backend || !(error instanceof KerfError && error.code === 'program-not-found')) throw error;
  }
  return (await import('./isomorphic/open')).openWithIsomorphicGit(directory, env);
}

export async function openRepository(options: OpenOptions): Promise<Repository> {
  const repository = await findRepository(options);
  if (repository) return repository;
  throw notARepository(options.cwd);
}

export function notARepository(directory: string): KerfError {
  return errors.error('not-a-repository', {
    message: `${directory} is not in a git repository.`,
    hint: 'Run the command in a clone of the monorepo, or name one with -C.',
  });
}
