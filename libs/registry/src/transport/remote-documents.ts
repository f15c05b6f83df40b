import { createHash } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import { messageOf } from '@kerf/diagnostics';
import type { JsonObject } from '@kerf/manifest';
import pLimit from 'p-limit';
import { asText } from '../json-values';
import type { Settings } from '../settings/settings';
import { type CachedReply, readCachedReply, writeCachedReply } from './cache';
import { type DocumentRequest, type Documents, parseDocument, showUrl } from './documents';
import { HttpClient } from './http-client';
import { networkLimits, notCached, requireSecure } from './network-rules';
import { PassingFault, withRetries } from './retry';

const URL_WITH_PASSWORD = /:\\?\/\\?\/[^/\s"@:]{1,256}:[^/\s"@]{1,256}@/;

function validatorsOf(cached: CachedReply | undefined): Record<string, string> {
  return {
    ...(cached?.etag && { 'if-none-match': cached.etag }),
    ...(cached?.lastModified && { 'if-modified-since': cached.lastModified }),
  };
}

/** Documents on the web, through the disk cache. Only a reply that was read whole and parsed is stored. */
export function openRemoteDocuments(settings: Settings): Documents {
  const limits = networkLimits(settings.env);
  const inTurn = pLimit(limits.parallelRequests);
  const closing = new AbortController();
  setMaxListeners(limits.parallelRequests, closing.signal);
  const client = new HttpClient(settings, limits, closing.signal);
  const warned = new Set<string>();
  const warnOnce = (topic: string, message: string): void => {
    if (!warned.has(topic)) settings.progress({ type: 'warning', message });
    warned.add(topic);
  };

  const store = async (key: string, reply: CachedReply): Promise<void> => {
    if (settings.config['cache-read-only'] === true || URL_WITH_PASSWORD.test(reply.body.toString('latin1'))) return;
    await writeCachedReply(settings.cacheDirectory, key, reply).catch((error: unknown) =>
      warnOnce('cache', `Metadata is not being cached. ${messageOf(error)}`),
    );
  };

  const read = async (url: URL, request: DocumentRequest = {}): Promise<JsonObject | undefined> => {
    requireSecure(url, settings);
    const key = `${url.href} ${request.form ?? ''}`;
    const parse = ({ body }: CachedReply): JsonObject | undefined =>
      body.length > 0 ? parseDocument(body, url, request) : undefined;
    const cached = await readCachedReply(settings.cacheDirectory, key);
    const isKnownCurrent =
      request.sha1 && cached && createHash('sha1').update(cached.body).digest('hex') === request.sha1;
    if (cached && (settings.offline || isKnownCurrent)) return parse(cached);
    if (settings.offline) throw notCached(showUrl(url));

    const attempt = async (): Promise<JsonObject | undefined> => {
      const reply = await client.send(url, request.form ? {} : validatorsOf(cached), request.form);
      if (reply.status === 304 && cached) return parse(cached);
      // Offline, an absence must be known too. It replaces no document, since a server in trouble may deny them all.
      if (reply.status === 404) return cached ? undefined : store(key, { body: Buffer.alloc(0) }).then(() => undefined);
      const json = PassingFault.around(() => parseDocument(reply.body, url, request));
      await store(key, reply);
      const warning = json['warning-versions'] === undefined ? asText(json['warning']) : undefined;
      if (warning) warnOnce(warning, `${url.host} says: ${warning.replace(/\p{Cc}/gu, ' ')}`);
      return json;
    };
    return withRetries(attempt, closing.signal);
  };

  return {
    read: (url, request) => inTurn(() => read(url, request)),
    async close() {
      closing.abort();
      await client.close();
    },
  };
}
