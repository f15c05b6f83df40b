import { unescape } from 'node:querystring';
import { registerSecret } from '@kerf/diagnostics';
import { isJsonObject, type JsonFile, type JsonObject, type JsonValue, valueAt } from '@kerf/manifest';
import { errors } from '../errors';
import { asObject, asText, asTexts } from '../json-values';
import type { RepositoryDefinition } from './repository-list';

export type Headers = Readonly<Record<string, string>>;

export interface Login {
  username: string;
  password: string;
}

/** What is sent to one host. */
export interface Credential {
  /** Where it was found, for messages. */
  origin: string;
  headers: Headers;
  /** For git, whose servers take a token as a password. */
  login?: Login;
  /** PHP's `ssl` options: a client certificate, or a certificate authority. */
  ssl?: JsonObject;
}

/** By lower-case `host[:port]`. */
export type Credentials = ReadonlyMap<string, Credential>;

type Secrets = Omit<Credential, 'origin'>;

function secret(value: JsonValue | undefined): string | undefined {
  const text = asText(value)?.trim();
  if (text) registerSecret(text);
  return text;
}

export function basicAuthorization({ username, password }: Login): string {
  return `Basic ${secret(Buffer.from(`${username}:${password}`).toString('base64'))}`;
}

function fromLogin(username: JsonValue | undefined, password: JsonValue | undefined): Secrets | undefined {
  if (typeof username !== 'string' || typeof password !== 'string') return undefined;
  // With a token as the user name, the password is a placeholder.
  secret(['', 'x-oauth-basic'].includes(password) ? username : password);
  return { headers: { authorization: basicAuthorization({ username, password }) }, login: { username, password } };
}

function fromToken(value: JsonValue | undefined, header: string, prefix: string, user?: string): Secrets | undefined {
  const token = secret(isJsonObject(value) ? value['token'] : value);
  if (token === undefined) return undefined;
  return { headers: { [header]: prefix + token }, login: user ? { username: user, password: token } : undefined };
}

function fromHeaderLines(value: JsonValue | undefined): Secrets | undefined {
  const lines = asTexts(value).flatMap((text) => text.trim().split(/\r?\n/));
  const headers: Record<string, string> = {};
  for (const line of lines) {
    const [, name, content] = /^([\w-]+):(.*)$/.exec(line) ?? [];
    if (name === undefined || content === undefined) return undefined;
    secret(content.trim().split(' ').at(-1));
    headers[name.toLowerCase()] = content.trim();
  }
  return { headers };
}

function fromCertificate(value: JsonValue | undefined): Secrets {
  secret(asObject(value)['passphrase']);
  return { headers: {}, ssl: asObject(value) };
}

/** How each section of auth.json is read. Nothing means that the value has the wrong shape. */
const SECTIONS: Readonly<Record<string, (value: JsonValue | undefined) => Secrets | undefined>> = {
  'github-oauth': (value) => fromToken(value, 'authorization', 'token ', 'x-access-token'),
  'gitlab-oauth': (value) => fromToken(value, 'authorization', 'Bearer ', 'oauth2'),
  'gitlab-token': (value) =>
    isJsonObject(value) && value['username'] !== undefined
      ? fromLogin(value['username'], value['token'])
      : fromToken(value, 'private-token', '', 'private-token'),
  'forgejo-token': (value) => fromLogin(valueAt(value, ['username']), valueAt(value, ['token'])),
  'http-basic': (value) => fromLogin(valueAt(value, ['username']), valueAt(value, ['password']) ?? ''),
  bearer: (value) => fromToken(value, 'authorization', 'Bearer '),
  'custom-headers': fromHeaderLines,
  'client-certificate': fromCertificate,
};

export function loginInUrl(url: URL): Login | undefined {
  return url.username ? { username: unescape(url.username), password: unescape(url.password) } : undefined;
}

export function httpUrlOf({ json }: RepositoryDefinition): URL | undefined {
  const text = asText(json['url'])?.replace(/^https\?:/, 'https:') ?? '';
  return /^https?:/i.test(text) && URL.canParse(text) ? new URL(text) : undefined;
}

/** `sources` go weakest first. A repository's own URL and options are stronger still. */
export function readCredentials(
  repositories: readonly RepositoryDefinition[],
  sources: readonly (Pick<JsonFile, 'file' | 'value'> | undefined)[],
): Credentials {
  const credentials = new Map<string, Credential>();
  for (const { file, value } of sources.filter((source) => source !== undefined)) {
    for (const [section, read] of Object.entries(SECTIONS)) {
      for (const [written, entry] of Object.entries(asObject(valueAt(value, [section])))) {
        const found = read(entry);
        if (!found || Object.values(found.headers).some((text) => /[^\t\x20-\xff]/.test(text))) {
          const message = `The ${section} entry for ${written} in ${file} is not in the form that Composer takes.`;
          throw errors.error('composer-settings', { message, hint: `Set it again with \`composer config\`.` });
        }
        const host = written.toLowerCase();
        const earlier = credentials.get(host);
        credentials.set(host, {
          ...(found.ssl ? { ...found, ...earlier, ssl: found.ssl } : { ssl: earlier?.ssl, ...found }),
          origin: file,
        });
      }
    }
  }
  for (const definition of repositories) addRepositoryCredential(credentials, definition);
  return credentials;
}

function addRepositoryCredential(credentials: Map<string, Credential>, definition: RepositoryDefinition): void {
  const url = httpUrlOf(definition);
  if (!url) return;
  const login = loginInUrl(url);
  const earlier = credentials.get(url.host);
  const inUrl = login && fromLogin(login.username, login.password);
  const own = {
    ...inUrl?.headers,
    ...fromHeaderLines(valueAt(definition.json, ['options', 'http', 'header']))?.headers,
  };
  credentials.set(url.host, {
    origin: earlier && Object.keys(own).length === 0 ? earlier.origin : "the repository's definition",
    headers: { ...earlier?.headers, ...own },
    login: login ?? earlier?.login,
    ssl: { ...earlier?.ssl, ...fromCertificate(valueAt(definition.json, ['options', 'ssl'])).ssl },
  });
}

/** A credential goes to the host and port that it was given for, and to no other. */
export function credentialFor(credentials: Credentials, url: URL): Credential | undefined {
  const defaultPort = url.protocol === 'https:' ? 443 : 80;
  const withPort = credentials.get(`${url.hostname}:${url.port || defaultPort}`);
  return withPort ?? credentials.get(url.host);
}
