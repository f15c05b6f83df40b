import { existsSync } from 'node:fs';
import { mkdtemp, rename, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { KerfError } from '@kerf/diagnostics';
import { configVariables, type Environment, fileError, type RunOptions, type RunResult, withClaim } from '@kerf/system';
import { cachePathOf, markUsed } from '../cache/layout';
import { pruneCache } from '../cache/prune';
import { withoutCredentials } from '../package-urls';
import { basicAuthorization, credentialFor } from '../settings/credentials';
import type { Settings } from '../settings/settings';
import { gitFailure, runGit } from './git';
import { networkLimits, notCached, requireSecure } from './network-rules';

/** Hands git the credential through the environment, which keeps it out of argument lists and the clone's config. */
function environmentFor(remote: string, settings: Settings): Environment {
  const url = URL.canParse(remote) ? new URL(remote) : undefined;
  if (url) requireSecure(url, settings);
  const credential = url && /^https?:$/.test(url.protocol) ? credentialFor(settings.credentials, url) : undefined;
  const headers = credential?.login ? { authorization: basicAuthorization(credential.login) } : credential?.headers;
  const lines = Object.entries(headers ?? {}).map(([name, value]) => `${name}: ${value}`);
  if (!url || lines.length === 0) return settings.env;
  const config: [string, string][] = [
    // The empty value drops the headers that a CI checkout left behind.
    ...['', ...lines].map((line): [string, string] => [`http.${url.origin}/.extraHeader`, line]),
    // Git would send the headers on to whichever host a redirect names.
    ['http.followRedirects', 'false'],
  ];
  return { ...settings.env, ...configVariables(config, settings.env) };
}

/** Whether the clone is now up to date. Throws if the fault is the remote's. */
async function refresh(clone: string, url: string, options: RunOptions): Promise<boolean> {
  const git = (...args: string[]): Promise<RunResult> => runGit(clone, ['--git-dir=.', ...args], options);
  const head = await git('ls-remote', '--symref', '--', url, 'HEAD');
  if (head.exitCode !== 0) throw gitFailure(url, head);
  const branch = /^ref: (refs\/heads\/\S+)/.exec(head.stdout.toString())?.[1];
  if (branch) await git('symbolic-ref', 'HEAD', branch);
  const refspecs = ['+refs/heads/*:refs/heads/*', '+refs/tags/*:refs/tags/*'];
  return (await git('fetch', '--progress', '--prune', '--', url, ...refspecs)).exitCode === 0;
}

async function cloneAnew(clone: string, url: string, options: RunOptions): Promise<void> {
  const cannotWrite = (error: unknown): Promise<never> => Promise.reject(fileError('write', clone, error));
  const staged = await mkdtemp(`${clone}-`).catch(cannotWrite);
  try {
    const args = ['clone', '--bare', '--progress', '--template=', '--', url, staged];
    const result = await runGit(dirname(clone), args, options);
    if (result.exitCode !== 0) throw gitFailure(url, result);
    await rm(clone, { recursive: true, force: true }).catch(cannotWrite);
    await rename(staged, clone).catch(cannotWrite);
  } finally {
    await rm(staged, { recursive: true, force: true });
  }
}

/**
 * Calls `read` on an up-to-date bare clone of the remote in the cache. A clone that cannot be updated or read is made
 * anew. Other processes wait their turn, since git fails where two fetch into one repository.
 */
export async function readClone<Result>(
  remote: string,
  settings: Settings,
  read: (clone: string) => Promise<Result>,
): Promise<Result> {
  const url = withoutCredentials(remote);
  const cache = await settings.cacheDirectory();
  const clone = cachePathOf(cache, 'clones', url);
  const options = { env: environmentFor(url, settings), idleTimeoutMs: networkLimits(settings.env).idleMs };
  await markUsed(clone);
  if (settings.offline) {
    if (!existsSync(clone)) throw notCached(url);
    return read(clone);
  }
  const updateAndRead = async (): Promise<Result> => {
    if (existsSync(clone) && (await refresh(clone, url, options))) {
      try {
        return await read(clone);
      } catch (error) {
        if (!(error instanceof KerfError)) throw error;
      }
    }
    await cloneAnew(clone, url, options);
    return read(clone);
  };
  const result = await withClaim(`${clone}.claims`, () => undefined, updateAndRead);
  await pruneCache(cache);
  return result;
}
