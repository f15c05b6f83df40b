import { STATUS_CODES } from 'node:http';
import { gunzipSync } from 'node:zlib';
import { KerfError, messageOf } from '@kerf/diagnostics';
import { pauseAskedBy, systemCodeOf } from '@kerf/system';
import type { Dispatcher } from 'undici';
import type { CachedReply } from '../cache/replies';
import { errors } from '../errors';
import { type Credential, credentialFor, type Headers } from '../settings/credentials';
import type { Settings } from '../settings/settings';
import { connectTo } from './connections';
import { badMetadata, METADATA_LIMIT, showUrl, tooLarge } from './documents';
import { type NetworkLimits, requireSecure } from './network-rules';
import { PassingFault } from './retry';

const MAX_REDIRECTS = 10;
const REDIRECTS = [301, 302, 303, 307, 308];
const ANSWERS = [200, 304, 404];
const ATTEMPTS_AFTER_TIMEOUT = 2;

interface Reply extends CachedReply {
  status: number;
  location?: string;
  retryAfter?: string;
}

function unreachable(url: URL, cause: string, hint?: string): KerfError {
  return errors.error('repository-unreachable', {
    message: `Cannot fetch ${showUrl(url)}: ${cause}.`,
    hint: hint ?? 'Check the url and the network, or try again later. --offline uses what was fetched before.',
  });
}

function refusal(url: URL, { status, retryAfter }: Reply, sent: Credential | undefined): Error {
  const answer = `HTTP ${status} ${STATUS_CODES[status] ?? ''}`.trimEnd();
  if (status === 401 || status === 403) {
    const hadSecrets = sent && Object.keys(sent.headers).length > 0;
    return errors.error('repository-auth', {
      message: `${showUrl(url)} ${hadSecrets ? `refused the credentials from ${sent.origin}` : 'needs credentials'} (${answer}).`,
      hint: `Put valid ones for "${url.host}" into auth.json or COMPOSER_AUTH.`,
    });
  }
  const pauseMs = pauseAskedBy(retryAfter);
  const wait = pauseMs === undefined ? '' : ` and asks to wait ${Math.ceil(pauseMs / 1000)} s`;
  const error = unreachable(url, `the server answers ${answer}${wait}`);
  return status >= 500 || [408, 425, 429].includes(status) ? new PassingFault(error, { pauseMs }) : error;
}

function connectionFault(url: URL, error: unknown, { idleMs }: NetworkLimits): Error {
  if (error instanceof KerfError) return error;
  const code = systemCodeOf(error) ?? (error instanceof Error ? error.name : '');
  if (code === 'ERR_BUFFER_TOO_LARGE') return tooLarge(url);
  if (/TIMEOUT|TIMEDOUT/i.test(code)) {
    const hint = `Try again later, or allow the server more than ${idleMs / 1000} seconds with KERF_HTTP_TIMEOUT.`;
    return new PassingFault(unreachable(url, 'the request timed out', hint), { attempts: ATTEMPTS_AFTER_TIMEOUT });
  }
  if (/CERT|SIGNATURE/.test(code)) {
    const hint = "If you trust the server, name its authority's certificate in config.cafile.";
    return unreachable(url, messageOf(error), hint);
  }
  const isCut = /SOCKET|CONTENT_LENGTH|ECONNRESET|Z_BUF/.test(code);
  return new PassingFault(unreachable(url, isCut ? 'the reply was cut short' : messageOf(error) || code));
}

async function bodyOf(response: Dispatcher.ResponseData, url: URL): Promise<Buffer> {
  if (response.statusCode !== 200) return response.body.dump().then(() => Buffer.alloc(0));
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of response.body as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (Math.max(size, Number(response.headers['content-length'] ?? 0)) > METADATA_LIMIT) throw tooLarge(url);
    chunks.push(chunk);
  }
  const body = Buffer.concat(chunks);
  return response.headers['content-encoding'] === 'gzip' ? gunzipSync(body, { maxOutputLength: METADATA_LIMIT }) : body;
}

/** Makes one attempt at a request. Redirects are followed here, so that each host gets only its own credential. */
export class HttpClient {
  private readonly pools = new Map<string, Promise<Dispatcher>>();

  constructor(
    private readonly settings: Settings,
    private readonly limits: NetworkLimits,
    private readonly closing: AbortSignal,
  ) {}

  /** Gives a reply with status 200, 304 or 404. */
  async send(first: URL, headers: Headers, form?: string): Promise<Reply> {
    let url = first;
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      requireSecure(url, this.settings);
      const isDowngraded = first.protocol === 'https:' && url.protocol !== 'https:';
      const credential = isDowngraded ? undefined : credentialFor(this.settings.credentials, url);
      const reply = await this.exchange(url, { ...headers, ...credential?.headers }, form).catch((error: unknown) => {
        throw connectionFault(url, error, this.limits);
      });
      if (ANSWERS.includes(reply.status)) return reply;
      if (!REDIRECTS.includes(reply.status) || !reply.location) throw refusal(url, reply, credential);
      const next = URL.canParse(reply.location, url.href) ? new URL(reply.location, url) : undefined;
      if (!next || !/^https?:$/.test(next.protocol)) throw badMetadata(url, 'it redirects to a place off the web');
      url = next;
    }
    throw unreachable(first, `it redirects more than ${MAX_REDIRECTS} times`);
  }

  async close(): Promise<void> {
    await Promise.allSettled([...this.pools.values()].map(async (pool) => (await pool).destroy()));
  }

  private poolFor(url: URL): Promise<Dispatcher> {
    const pool = this.pools.get(url.origin) ?? connectTo(url, this.settings, this.limits.idleMs);
    this.pools.set(url.origin, pool);
    return pool;
  }

  private async exchange(url: URL, headers: Headers, form: string | undefined): Promise<Reply> {
    this.closing.throwIfAborted();
    const pool = await this.poolFor(url);
    const response = await pool.request({
      origin: url.origin,
      path: url.pathname + url.search,
      method: form === undefined ? 'GET' : 'POST',
      body: form,
      headers: {
        // Some servers choose the protocol by the Composer version that they find here.
        'user-agent': 'Composer/2 (compatible; kerf)',
        'accept-encoding': 'gzip',
        ...(form !== undefined && { 'content-type': 'application/x-www-form-urlencoded' }),
        ...headers,
      },
      signal: AbortSignal.timeout(this.limits.replyMs),
    });
    const header = (name: string): string | undefined => [response.headers[name]].flat()[0];
    return {
      status: response.statusCode,
      body: await bodyOf(response, url),
      etag: header('etag'),
      lastModified: header('last-modified'),
      location: header('location'),
      retryAfter: header('retry-after'),
    };
  }
}
