import { join, resolve } from 'node:path';
import type { Environment } from '@kerf/system';
import type { Layout, Repository } from '../types';
import { gitFailure, type GitPlace, runGit } from './command';
import { SystemRepository } from './repository';

const QUESTIONS = [
  'rev-parse',
  '--absolute-git-dir',
  '--git-common-dir',
  ...['--git-path', 'objects'],
  '--show-object-format',
  '--is-shallow-repository',
  '--is-inside-work-tree',
  '--show-prefix',
  '--show-cdup',
];

async function askLayout(place: GitPlace): Promise<Layout | undefined> {
  const { exitCode, stdout, stderr } = await runGit(place, QUESTIONS, { exitCodes: 'any' });
  if (exitCode !== 0 && /not a git repository/i.test(stderr)) return undefined;
  if (exitCode !== 0) throw gitFailure(QUESTIONS, stderr);
  const answers = stdout.toString().split('\n');
  const [gitDir = '', commonDir = '', objectsDir = '', format, shallow, inWorkTree, prefix = '', up = ''] = answers;
  return {
    workTree: inWorkTree === 'true' ? resolve(place.cwd, up) : undefined,
    prefix,
    gitDir: resolve(gitDir),
    commonDir: resolve(place.cwd, commonDir),
    objectsDir: resolve(place.cwd, objectsDir),
    objectFormat: format === 'sha256' ? 'sha256' : 'sha1',
    isShallow: shallow === 'true',
  };
}

/** A hook in a linked worktree has only GIT_DIR set, and git then takes any directory for the top of the work tree. */
async function findLayout({ cwd, env }: GitPlace): Promise<Layout | undefined> {
  const layout = await askLayout({ cwd, env });
  if (!env['GIT_DIR'] || env['GIT_WORK_TREE']) return layout;
  const discovered = await askLayout({ cwd, env: { ...env, GIT_DIR: undefined } });
  return discovered?.gitDir === layout?.gitDir ? discovered : layout;
}

export async function openWithSystemGit(directory: string, userEnv: Environment): Promise<Repository | undefined> {
  // Failures are told apart by git's wording.
  const env = { ...userEnv, LC_ALL: 'C', LANGUAGE: undefined, GIT_NO_REPLACE_OBJECTS: '1' };
  const layout = await findLayout({ cwd: directory, env });
  if (!layout) return undefined;
  return new SystemRepository(layout, {
    ...env,
    // Later commands run at the top, where a relative path would mean another place.
    ...(userEnv['GIT_DIR'] && { GIT_DIR: layout.gitDir }),
    ...(userEnv['GIT_WORK_TREE'] && { GIT_WORK_TREE: layout.workTree }),
    GIT_GRAFT_FILE: join(layout.gitDir, 'no-grafts'),
  });
}
