import { type ProgressSink, silent } from '@kerf/diagnostics';
import type { RemoteRefs, Repository } from '@kerf/git';
import { type RunOptions, runProcess, type RunResult } from '@kerf/system';
import { type Monorepo, repositoryOf } from '@kerf/workspace';
import { errors } from '../errors';

const LINES_SHOWN = 20;

/** What every step of a run works with. */
export interface Session {
  monorepo: Monorepo;
  repository: Repository;
  workTree: string;
  progress: ProgressSink;
  /** How long a remote may be silent. */
  timeoutSeconds?: number;
  /** What the mirrors last said, by remote. */
  listings: Map<string, { refs: RemoteRefs; time: number }>;
  /** When a run that was killed was last seen alive. */
  killedAt?: number;
}

export function sessionOf(monorepo: Monorepo, timeoutSeconds: number | undefined): Session {
  const repository = repositoryOf(monorepo);
  const { workTree, backend } = repository;
  if (workTree !== undefined && backend === 'system') {
    return { monorepo, repository, workTree, progress: silent, timeoutSeconds, listings: new Map() };
  }
  throw errors.error('release-needs-git', {
    message: `A release commits and tags through system git, so it needs ${workTree ? 'git on PATH' : 'a work tree'}.`,
    hint: workTree ? 'Install git, and leave --git-backend out.' : 'Run the command in a clone that is not bare.',
  });
}

/** Runs git as the user would, with none of kerf's settings: hooks and signing programs inherit its environment. */
export function userGit(session: Session, args: readonly string[], options: RunOptions = {}): Promise<RunResult> {
  return runProcess('git', args, { cwd: session.workTree, env: session.monorepo.env, ...options });
}

/** The end of what a program wrote, for an error's details. */
export function outputOf({ stdout, stderr }: RunResult): string[] {
  const lines = `${stdout.toString()}\n${stderr}`.split(/\r?\n/).map((line) => line.trimEnd());
  return lines.filter(Boolean).slice(-LINES_SHOWN);
}
