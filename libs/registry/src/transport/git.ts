import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { KerfError } from '@kerf/diagnostics';
import { type Environment, fileError, runProcess, type RunOptions, type RunResult } from '@kerf/system';
import { errors } from '../errors';
import { withoutCredentials } from '../package-urls';
import { basicAuthorization, credentialFor } from '../settings/credentials';
import type { Settings } from '../settings/settings';
import { sha256 } from './cache';
import { networkLimits, notCached, requireSecure } from './network-rules';

/** A git hook sets these for the user's own repository. */
const REPOSITORY_VARIABLES = ['GIT_DIR', 'GIT_WORK_TREE', 'GIT_INDEX_FILE', 'GIT_OBJECT_DIRECTORY', 'GIT_COMMON_DIR'];
const REFUSED = /authentication failed|could not read username|permission denied|error: 40[13]/i;

export function runGit(cwd: string, args: readonly string[], options: RunOptions): Promise<RunResult> {
  const cleared = Object.fromEntries(REPOSITORY_VARIABLES.map((name) => [name, undefined]));
  const env = { ...options.env, ...cleared, GIT_TERMINAL_PROMPT: '0', LC_ALL: 'C' };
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

/** Hands git the credential through the environment, which keeps it out of argument lists and the clone's config. */
function environmentFor(remote: string, settings: Settings): Environment {
  const url = URL.canParse(remote) ? new URL(remote) : undefined;
  if (url) requireSecure(url, settings);
  const credential = url && /^https?:$/.test(url.protocol) ? credentialFor(settings.credentials, url) : undefined;
  const headers = credential?.login ? { authorization: basicAuthorization(credential.login) } : credential?.headers;
  const lines = Object.entries(headers ?? {}).map(([name, value]) => `${name}: ${value}`);
  if (!url || lines.length === 0) return settings.env;
  const config = [
    // The empty value drops the headers that a CI checkout left behind.
    ...['', ...lines].map((line) => [`http.${url.origin}/.extraHeader`, line]),
    // Git would send the headers on to whichever host a redirect names.
    ['http.followRedirects', 'false'],
  ];
  const first = Number(settings.env['GIT_CONFIG_COUNT'] ?? 0);
  const variables = config.flatMap(([key, value], index) => [
    [`GIT_CONFIG_KEY_${first + index}`, key],
    [`GIT_CONFIG_VALUE_${first + index}`, value],
  ]);
  return {
    ...settings.env,
    ...(Object.fromEntries(variables) as Environment),
    GIT_CONFIG_COUNT: String(first + config.length),
  };
}

async function refresh(clone: string, url: string, options: RunOptions): Promise<RunResult> {
  const git = (...args: string[]): Promise<RunResult> => runGit(clone, ['--git-dir=.', ...args], options);
  const head = await git('ls-remote', '--symref', '--', url, 'HEAD');
  if (head.exitCode !== 0) throw gitFailure(url, head);
  const branch = /^ref: (refs\/heads\/\S+)/.exec(head.stdout.toString())?.[1];
  if (branch) await git('symbolic-ref', 'HEAD', branch);
  return git('fetch', '--progress', '--prune', '--', url, '+refs/heads/*:refs/heads/*', '+refs/tags/*:refs/tags/*');
}

/** A bare clone of the remote in the cache, brought up to date. One that cannot be updated is made anew. */
export async function cachedClone(remote: string, settings: Settings): Promise<string> {
  const url = withoutCredentials(remote);
  const parent = join(settings.cacheDirectory, 'git-1');
  const clone = join(parent, sha256(url));
  const options = { env: environmentFor(url, settings), idleTimeoutMs: networkLimits(settings.env).idleMs };
  if (settings.offline) {
    if (!existsSync(clone)) throw notCached(url);
    return clone;
  }
  if (existsSync(clone) && (await refresh(clone, url, options)).exitCode === 0) return clone;

  const staged = await mkdir(parent, { recursive: true })
    .then(() => mkdtemp(`${clone}-`))
    .catch((error: unknown) => Promise.reject(fileError('write', parent, error)));
  try {
    const result = await runGit(parent, ['clone', '--bare', '--progress', '--template=', '--', url, staged], options);
    if (result.exitCode !== 0) throw gitFailure(url, result);
    await rm(clone, { recursive: true, force: true });
    // Another process may have put its own clone there meanwhile, which serves as well.
    await rename(staged, clone).catch(() => undefined);
  } finally {
    await rm(staged, { recursive: true, force: true });
  }
  return clone;
}
