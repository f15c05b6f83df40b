import type { KerfError } from '@kerf/diagnostics';
import { OUTSIDE_REPOSITORY, runProcess, type RunOptions, type RunResult } from '@kerf/system';
import { errors } from '../errors';
import { withoutCredentials } from '../package-urls';

const REFUSED = /authentication failed|could not read username|permission denied|error: 40[13]/i;

export function runGit(cwd: string, args: readonly string[], options: RunOptions): Promise<RunResult> {
  const env = { ...options.env, ...OUTSIDE_REPOSITORY, GIT_TERMINAL_PROMPT: '0', LC_ALL: 'C' };
  return runProcess('git', ['-C', cwd, ...args], { ...options, env });
}

export function gitFailure(url: string, { stderr, timedOut }: RunResult): KerfError {
  const isRefused = REFUSED.test(stderr);
  return errors.error(isRefused ? 'repository-auth' : 'repository-unreachable', {
    message: `Cannot read the git repository ${withoutCredentials(url)}${timedOut ? ': it timed out' : ''}.`,
    details: stderr
      .split(/[\r\n]+/)
      .filter(Boolean)
      .slice(-5),
    hint: isRefused
      ? 'Put credentials for its host into auth.json or COMPOSER_AUTH, or use SSH with a key that it accepts.'
      : 'Check that `git ls-remote` can read it. kerf reads no other kind of version control.',
  });
}
