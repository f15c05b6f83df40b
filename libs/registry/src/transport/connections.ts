import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import type { ConnectionOptions } from 'node:tls';
import { unescape } from 'node:querystring';
import { registerSecret } from '@kerf/diagnostics';
import { asText, type JsonValue } from '@kerf/manifest';
import { type Environment, fileError } from '@kerf/system';
import type { Dispatcher } from 'undici';
import { errors } from '../errors';
import { credentialFor } from '../settings/credentials';
import { expandHome } from '../settings/directories';
import type { Settings } from '../settings/settings';

function proxyFor({ protocol }: URL, env: Environment): string {
  const name = `${protocol.slice(0, -1)}_proxy`;
  const written = env[name] || env[name.toUpperCase()];
  if (!written) return '';
  const proxy = written.includes('://') ? written : `http://${written}`;
  if (!/^https?:/i.test(proxy) || !URL.canParse(proxy)) {
    const hint = 'Write it like http://proxy.example.org:3128.';
    throw errors.error('composer-settings', { message: `${name} is not the URL of an HTTP proxy.`, hint });
  }
  registerSecret(unescape(new URL(proxy).password));
  return proxy;
}

function tlsOptionsFor(url: URL, { credentials, config, env, directory }: Settings): ConnectionOptions {
  const ssl = credentialFor(credentials, url)?.ssl ?? {};
  const contentOf = (setting: JsonValue | undefined): Buffer | undefined => {
    const path = asText(setting);
    if (path === undefined || url.protocol !== 'https:') return undefined;
    try {
      return readFileSync(resolve(directory, expandHome(path, env)));
    } catch (error) {
      throw fileError('read', path, error);
    }
  };
  return {
    ca: contentOf(ssl['cafile'] ?? (env['COMPOSER_CAFILE'] || config['cafile'])),
    cert: contentOf(ssl['local_cert']),
    key: contentOf(ssl['local_pk'] ?? ssl['local_cert']),
    passphrase: asText(ssl['passphrase']),
    ...(ssl['verify_peer'] === false && { rejectUnauthorized: false }),
  };
}

/** The pool of connections to one origin, with its proxy and certificates. */
export async function connectTo(origin: URL, settings: Settings, idleMs: number): Promise<Dispatcher> {
  const { env } = settings;
  const proxy = proxyFor(origin, env);
  const tls = { ...tlsOptionsFor(origin, settings), timeout: idleMs };
  const { EnvHttpProxyAgent } = await import('undici');
  return new EnvHttpProxyAgent({
    httpProxy: proxy,
    httpsProxy: proxy,
    noProxy: env['no_proxy'] ?? env['NO_PROXY'] ?? '',
    // Many proxies allow tunnels only to port 443.
    proxyTunnel: false,
    connect: tls,
    requestTls: tls,
    headersTimeout: idleMs,
    bodyTimeout: idleMs,
  });
}
