import { existsSync } from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import { type Environment, pathBelow } from '@kerf/system';
import { needsSystemGit } from '../errors';
import type { Repository } from '../types';
import { valueInFile } from './config';
import { readNote } from './files';
import { IsomorphicRepository } from './repository';

interface Place {
  gitDir: string;
  workTree?: string;
}

function commonDirOf(gitDir: string): string {
  return resolve(gitDir, readNote(join(gitDir, 'commondir')) ?? '.');
}

function isGitDir(path: string): boolean {
  return (
    existsSync(join(path, 'HEAD')) && ['objects', 'refs'].every((name) => existsSync(join(commonDirOf(path), name)))
  );
}

/** In a submodule or a linked worktree, `.git` is a file that names the directory. */
function followGitFile(path: string): string {
  const target = /^gitdir: (.+)/.exec(readNote(path) ?? '')?.[1];
  return target ? resolve(dirname(path), target) : path;
}

function searchUpwards(start: string, env: Environment): Place | undefined {
  const ceilings = env['GIT_CEILING_DIRECTORIES']?.split(delimiter) ?? [];
  for (let directory = start; ; directory = dirname(directory)) {
    const gitDir = followGitFile(join(directory, '.git'));
    if (isGitDir(gitDir)) return { gitDir, workTree: directory };
    if (isGitDir(directory)) return { gitDir: directory };
    if (dirname(directory) === directory || ceilings.includes(dirname(directory))) return undefined;
  }
}

function findPlace(directory: string, env: Environment): Place | undefined {
  const found = searchUpwards(directory, env);
  const gitDir = env['GIT_DIR'] ? followGitFile(resolve(directory, env['GIT_DIR'])) : found?.gitDir;
  if (gitDir === undefined || !isGitDir(gitDir)) return undefined;
  if (env['GIT_WORK_TREE']) return { gitDir, workTree: resolve(directory, env['GIT_WORK_TREE']) };
  return gitDir === found?.gitDir ? found : { gitDir, workTree: directory };
}

export async function openWithIsomorphicGit(directory: string, env: Environment): Promise<Repository | undefined> {
  const place = findPlace(directory, env);
  if (!place) return undefined;
  const { gitDir } = place;
  const commonDir = commonDirOf(gitDir);
  const setting = (key: string): Promise<string | undefined> => valueInFile(join(commonDir, 'config'), key);
  if (((await setting('extensions.objectformat')) ?? 'sha1') !== 'sha1')
    throw needsSystemGit('open a SHA-256 repository');
  if (((await setting('extensions.refstorage')) ?? 'files') !== 'files')
    throw needsSystemGit('read refs from a reftable');

  const isBare = gitDir === commonDir && (await setting('core.bare')) === 'true';
  const below = isBare ? undefined : pathBelow(place.workTree ?? directory, directory);
  const layout = {
    workTree: below === undefined ? undefined : place.workTree,
    prefix: below ? `${below}/` : '',
    gitDir,
    commonDir,
    objectsDir: resolve(directory, env['GIT_OBJECT_DIRECTORY'] || join(commonDir, 'objects')),
    objectFormat: 'sha1',
    isShallow: existsSync(join(commonDir, 'shallow')),
  } as const;
  return new IsomorphicRepository(layout, env);
}
