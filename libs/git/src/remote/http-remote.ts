import type { Dispatcher } from 'undici';
import type { Repository } from '../types';
import type { Endpoint } from './endpoint';
import { createDispatcher, HttpClient, type Service } from './http-client';
import { type PackExchange, packExchangeOf } from './pack-exchange';
import { decodePackets, encodePackets, separateBands } from './pkt-line';
import { parseRefList } from './ref-list';
import { RemoteError } from './remote-error';
import type { RefUpdate, Remote, RemoteRefs } from './types';

interface Advertisement {
  refs: RemoteRefs;
  capabilities: ReadonlySet<string>;
}

const SIDE_BAND = 'side-band-64k';

/** Asks for those of the wanted capabilities that the server has. */
function agreeOn({ capabilities }: Advertisement, wanted: readonly string[]): string {
  return [...wanted, 'object-format=sha256'].filter((name) => capabilities.has(name)).join(' ');
}

/**
 * A remote reached over smart HTTP from this process. A push is then one request on an open connection, where git
 * needs four processes and three requests; and isomorphic-git's own push takes one ref at a time.
 */
class HttpRemote implements Remote {
  private readonly client: HttpClient;
  private readonly lastSeen: Partial<Record<Service, Advertisement>> = {};

  constructor(
    private readonly endpoint: Endpoint,
    private readonly packs: PackExchange,
    dispatcher: Dispatcher,
  ) {
    this.client = new HttpClient(endpoint, dispatcher);
  }

  async listRefs(access: 'read' | 'write' = 'read'): Promise<RemoteRefs> {
    return (await this.discover(access === 'write' ? 'git-receive-pack' : 'git-upload-pack')).refs;
  }

  async fetch(refs: readonly string[], common: readonly string[] = []): Promise<void> {
    const server = await this.discover('git-upload-pack');
    const [first, ...rest] = new Set(refs.flatMap((ref) => server.refs.get(ref)?.id ?? []));
    if (!first) return;
    const request = encodePackets([
      `want ${first} ${agreeOn(server, [SIDE_BAND, 'multi_ack_detailed', 'ofs-delta', 'no-progress'])}\n`,
      ...rest.map((id) => `want ${id}\n`),
      null,
      ...common.map((id) => `have ${id}\n`),
      'done\n',
    ]);
    const { data, messages } = separateBands(await this.client.call('git-upload-pack', request));
    if (data.length === 0) throw new RemoteError('remote-unreachable', this.endpoint, messages);
    await this.packs.store(data);
  }

  async push(updates: readonly RefUpdate[]): Promise<void> {
    const server = this.lastSeen['git-receive-pack'] ?? (await this.discover('git-receive-pack'));
    const pack = await this.packs.build({
      wants: updates.map(({ to }) => to),
      haves: [...new Set([...server.refs.values()].map(({ id }) => id))],
      thin: !server.capabilities.has('no-thin'),
      offsetDeltas: server.capabilities.has('ofs-delta'),
    });
    const capabilities = agreeOn(server, ['report-status', SIDE_BAND, 'atomic', 'quiet']);
    const commands = updates.map(
      ({ ref, from, to }, index) =>
        `${from ?? '0'.repeat(to.length)} ${to} ${ref}${index === 0 ? `\0 ${capabilities}` : ''}`,
    );
    const packets = await this.client.call(
      'git-receive-pack',
      Buffer.concat([encodePackets([...commands, null]), pack]),
    );
    const bands = server.capabilities.has(SIDE_BAND) ? separateBands(packets) : undefined;
    const report = ((bands ? decodePackets(bands.data) : packets) ?? []).map((line) => line.toString().trim());
    if (updates.every(({ ref }) => report.includes(`ok ${ref}`))) return;
    const refusals = report
      .filter((line) => !/^(unpack )?ok\b/.test(line))
      .map((line) => line.replace(/^ng (\S+)/, '$1:'));
    throw new RemoteError('remote-rejected', this.endpoint, [bands?.messages, ...refusals].join('\n'));
  }

  private async discover(service: Service): Promise<Advertisement> {
    const lines = (await this.client.discover(service)).map((packet) => packet.toString());
    const capabilities = lines.find((line) => line.includes('\0'))?.split('\0')[1] ?? '';
    const advertisement = { refs: parseRefList(lines), capabilities: new Set(capabilities.trim().split(' ')) };
    this.lastSeen[service] = advertisement;
    return advertisement;
  }
}

/** The remotes that the returned function opens share their connections. */
export function httpRemotesOf(repository: Repository): (endpoint: Endpoint) => Remote {
  const packs = packExchangeOf(repository);
  const dispatchers = new Map<string | undefined, Dispatcher>();
  return (endpoint) => {
    const dispatcher = dispatchers.get(endpoint.authoritiesFile) ?? createDispatcher(repository.env, endpoint);
    dispatchers.set(endpoint.authoritiesFile, dispatcher);
    return new HttpRemote(endpoint, packs, dispatcher);
  };
}
