import type { Repository } from '../types';
import { type Endpoint, endpointOf } from './endpoint';
import { type GitContext, GitRemote } from './git-remote';
import { RemoteError } from './remote-error';
import { withRetries } from './retry';
import type { Remote, RemoteAddress } from './types';
import { authoritiesFileOf, needsSystemGit, parseSettings, rewriteUrl, type Setting } from './user-settings';

const DEFAULT_TIMEOUT_SECONDS = 60;

export interface TransportOptions {
  /** How long a remote may be silent. */
  timeoutSeconds?: number;
}

export interface Connection extends Remote {
  protocol: Endpoint['protocol'];
}

/** Reaches the remotes of one repository. Nothing needs closing. */
export interface Transport {
  /**
   * Sends nothing yet. A `mirror` is read and written at the one address that the user's git would push to; an
   * `upstream` is read where git would fetch. Reads are retried. Pushes are not: the caller has to look again first.
   */
  connect(address: RemoteAddress, role?: 'mirror' | 'upstream'): Connection;
}

/** Git may get further: it has the system's certificates, the dumb protocol, and the user's stored credentials. */
function gitMayDoBetter(error: unknown, { credential }: Endpoint): boolean {
  if (!(error instanceof RemoteError) || error.code === 'remote-timeout') return false;
  const gotAnswer = error.diagnostics[0].details?.[0]?.startsWith('HTTP ') ?? false;
  return !gotAnswer || (!credential && error.code !== 'remote-unreachable');
}

/** Uses `first` unless it fails in a way that `second` may not; once `second` has succeeded, it stays. */
function withFallback(first: () => Promise<Remote>, second: Remote | undefined, endpoint: Endpoint): Connection {
  let current: Promise<Remote> | undefined;
  const use = async <Result>(work: (remote: Remote) => Promise<Result>): Promise<Result> => {
    const remote = await (current ??= first());
    try {
      return await work(remote);
    } catch (error) {
      if (!second || remote === second || !gitMayDoBetter(error, endpoint)) throw error;
      const result = await work(second);
      current = Promise.resolve(second);
      return result;
    }
  };
  // Git goes first here: it streams a large pack to disk, where `first` would hold it in memory.
  const fetch: Remote['fetch'] = async (refs, common) => {
    try {
      if (second) return await second.fetch(refs, common);
    } catch (error) {
      if (!(error instanceof RemoteError) || error.code === 'remote-timeout') throw error;
    }
    await (await (current ??= first())).fetch(refs, common);
  };
  return {
    protocol: endpoint.protocol,
    listRefs: (access) => withRetries(() => use((remote) => remote.listRefs(access))),
    fetch: (refs, common) => withRetries(() => fetch(refs, common)),
    push: async (updates) => (await (current ??= first())).push(updates),
  };
}

async function readSettings(repository: Repository): Promise<Setting[]> {
  if (repository.backend !== 'system') return [];
  return parseSettings((await repository.git(['config', '--null', '--list'])).stdout.toString());
}

export async function openTransport(repository: Repository, options: TransportOptions = {}): Promise<Transport> {
  const timeoutMs = (options.timeoutSeconds ?? DEFAULT_TIMEOUT_SECONDS) * 1000;
  const { cwd, env } = repository;
  const settings = await readSettings(repository);
  const context: GitContext = { cwd, env, settings };
  let openHttp: Promise<(endpoint: Endpoint) => Remote> | undefined;

  const speakHttp = async (endpoint: Endpoint): Promise<Remote> => {
    openHttp ??= import('./http-remote').then(({ httpRemotesOf }) => httpRemotesOf(repository));
    return (await openHttp)(endpoint);
  };

  return {
    connect(address, role = 'mirror') {
      const pushUrl = role === 'mirror' ? rewriteUrl(settings, 'pushinsteadof', address.url) : undefined;
      const url = pushUrl ?? rewriteUrl(settings, 'insteadof', address.url) ?? address.url;
      const endpoint = endpointOf({ ...address, url }, timeoutMs);
      const git = repository.backend === 'system' ? new GitRemote(endpoint, context) : undefined;
      const isUsable = endpoint.protocol === 'http' ? URL.canParse(endpoint.url) : git !== undefined;
      if (!isUsable || /\p{Cc}/u.test(url)) throw new RemoteError('remote-unsupported', endpoint);
      if (git && needsSystemGit(settings, env, endpoint)) return withFallback(async () => git, undefined, endpoint);
      return withFallback(
        () => speakHttp({ ...endpoint, authoritiesFile: authoritiesFileOf(settings, env, endpoint.url) }),
        git,
        endpoint,
      );
    },
  };
}
