import { readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { createSecureContext, type SecureContext } from 'node:tls';
import { messageOf } from '@kerf/diagnostics';
import { type Environment, pauseAskedBy } from '@kerf/system';
import { type Dispatcher, EnvHttpProxyAgent, request } from 'undici';
import { basicAuthorization, type Endpoint } from './endpoint';
import { decodePackets } from './pkt-line';
import { RemoteError, type RemoteErrorCode } from './remote-error';

export type Service = 'git-upload-pack' | 'git-receive-pack';

/** Hosts offer the smart protocol only to agents whose name starts so. */
const USER_AGENT = 'git/kerf';
const MOST_REDIRECTS = 5;
const UPLOAD_CHUNK_SIZE = 1 << 16;

interface Reply {
  status: number;
  header(name: string): string | undefined;
  body: Buffer;
}

/** A file that cannot be read gives trust in nobody. The connection then fails, and is left to git if there is one. */
function trustIn(authoritiesFile: string): SecureContext {
  try {
    return createSecureContext({ ca: readFileSync(authoritiesFile) });
  } catch {
    return createSecureContext({ ca: [] });
  }
}

/** One pool of connections for all remotes that are reached in the same way. */
export function createDispatcher(env: Environment, { timeoutMs, authoritiesFile }: Endpoint): Dispatcher {
  const connect = { timeout: timeoutMs, ...(authoritiesFile && { secureContext: trustIn(authoritiesFile) }) };
  const variable = (name: string): string => env[name] ?? env[name.toUpperCase()] ?? '';
  const proxy = (name: string): string => variable(name).replace(/^(?![a-z0-9]+:\/\/)(?=.)/i, 'http://');
  return new EnvHttpProxyAgent({
    httpProxy: proxy('http_proxy'),
    httpsProxy: proxy('https_proxy'),
    noProxy: variable('no_proxy'),
    connect,
    requestTls: connect,
    headersTimeout: timeoutMs,
    bodyTimeout: timeoutMs,
  });
}

function codeOfStatus(status: number): RemoteErrorCode {
  if (status === 401 || status === 403) return 'remote-denied';
  if (status === 404 || status === 410) return 'remote-not-found';
  return status >= 500 || [407, 408, 429].includes(status) ? 'remote-unreachable' : 'remote-rejected';
}

/** Each chunk that leaves restarts the time-out, so a slow upload is not taken for a silent server. */
function* chunksOf(body: Buffer): Generator<Buffer> {
  for (let start = 0; start < body.length; start += UPLOAD_CHUNK_SIZE)
    yield body.subarray(start, start + UPLOAD_CHUNK_SIZE);
}

/** The two requests of git's smart HTTP protocol, for one repository. */
export class HttpClient {
  /** Follows the repository when it has moved. */
  private base: string;

  constructor(
    private readonly endpoint: Endpoint,
    private readonly dispatcher: Dispatcher,
  ) {
    this.base = endpoint.url.replace(/\/+$/, '');
  }

  /** The packets in which the server lists its refs and capabilities. */
  async discover(service: Service): Promise<Buffer[]> {
    for (let redirects = 0; ; redirects++) {
      const url = `${this.base}/info/refs?service=${service}`;
      const reply = await this.send(url);
      const location = reply.status >= 300 && reply.status < 400 ? reply.header('location') : undefined;
      const moved =
        location && URL.canParse(location, url) && /^(.*)\/info\/refs(\?|$)/.exec(new URL(location, url).href);
      if (!moved || redirects === MOST_REDIRECTS)
        return this.packetsOf(reply, `application/x-${service}-advertisement`);
      this.base = moved[1] ?? this.base;
    }
  }

  async call(service: Service, body: Buffer): Promise<Buffer[]> {
    const result = `application/x-${service}-result`;
    const headers = {
      'content-type': `application/x-${service}-request`,
      'content-length': `${body.length}`,
      accept: result,
    };
    return this.packetsOf(await this.send(`${this.base}/${service}`, headers, body), result);
  }

  private async send(url: string, ownHeaders: Record<string, string> = {}, body?: Buffer): Promise<Reply> {
    const { credential } = this.endpoint;
    const headers: Record<string, string> = { 'user-agent': USER_AGENT, 'cache-control': 'no-cache', ...ownHeaders };
    // A redirect never takes the credential to another host.
    if (credential && new URL(url).origin === new URL(this.endpoint.url).origin) {
      headers['authorization'] = `Basic ${basicAuthorization(credential)}`;
    }
    try {
      const response = await request(url, {
        dispatcher: this.dispatcher,
        method: body ? 'POST' : 'GET',
        headers,
        body: body && body.length > UPLOAD_CHUNK_SIZE ? Readable.from(chunksOf(body)) : body,
      });
      const header = (name: string): string | undefined => response.headers[name]?.toString();
      return { status: response.statusCode, header, body: Buffer.from(await response.body.arrayBuffer()) };
    } catch (error) {
      const isTimeout = error instanceof Error && error.name.endsWith('TimeoutError');
      throw new RemoteError(isTimeout ? 'remote-timeout' : 'remote-unreachable', this.endpoint, messageOf(error));
    }
  }

  private packetsOf({ status, header, body }: Reply, expectedType: string): Buffer[] {
    const type = header('content-type') ?? 'no content type';
    if (status >= 400) {
      const answer = `HTTP ${status}\n${type.startsWith('text/plain') ? body.toString() : ''}`;
      throw new RemoteError(codeOfStatus(status), this.endpoint, answer, pauseAskedBy(header('retry-after')));
    }
    if (!type.startsWith(expectedType)) {
      throw new RemoteError('remote-not-found', this.endpoint, `The answer is not git's: HTTP ${status}, ${type}.`);
    }
    const packets = decodePackets(body);
    if (packets) return packets;
    const refusal = /[0-9a-f]{4}ERR (.*)/.exec(body.toString('utf8', 0, 1000))?.[1];
    throw new RemoteError(
      refusal ? 'remote-rejected' : 'remote-unreachable',
      this.endpoint,
      refusal ?? 'The answer was cut short.',
    );
  }
}
