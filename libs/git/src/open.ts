import type { KerfError } from '@kerf/diagnostics';
import { errors } from './errors';
import { openWithSystemGit } from './system/open';
import type { OpenOptions, Repository } from './types';

/** The repository that `cwd` lies in, or undefined outside git. */
export async function findRepository({ cwd, env = process.env }: OpenOptions): Promise<Repository | undefined> {
  return openWithSystemGit(cwd, env);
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
