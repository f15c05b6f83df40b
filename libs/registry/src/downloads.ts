import { asObject, asText, type JsonObject, valueAt } from '@kerf/manifest';
import { withoutCredentials } from './package-urls';
import { httpUrlOf, loginInUrl } from './settings/credentials';
import { readSettings } from './settings/settings';
import type { RegistryOptions } from './types';

/** What Composer needs to download locked packages, given that a lock holds no credential. */
export interface DownloadSettings {
  /** The `config` of the user's config.json. */
  userConfig: JsonObject;
  /** The repositories that Composer may ask for malware reports, with no others after them. */
  repositories: JsonObject[];
  /** Every credential, in the form of `COMPOSER_AUTH`. */
  auth: JsonObject;
  /** The `options` of the repository on the host that a lock entry is downloaded from. */
  transportOptionsOf(entry: JsonObject): JsonObject | undefined;
}

export function readDownloadSettings(options: RegistryOptions): DownloadSettings {
  const { userConfig, repositories, auth } = readSettings(options);
  const remote = repositories.flatMap((definition) => {
    const url = httpUrlOf(definition);
    return url ? [{ url, json: definition.json }] : [];
  });
  const logins = remote.flatMap(({ url }) => (url.username ? [[url.host, { ...loginInUrl(url) }]] : []));
  const basic = { ...asObject(auth['http-basic']), ...(Object.fromEntries(logins) as JsonObject) };
  const served = remote.filter(({ json }) => json['type'] === 'composer');
  return {
    userConfig,
    repositories: [
      ...served.map(({ url, json }) => ({ ...json, url: withoutCredentials(url.href) })),
      { 'packagist.org': false },
    ],
    auth: logins.length > 0 ? { ...auth, 'http-basic': basic } : auth,
    transportOptionsOf(entry) {
      const dist = asText(valueAt(entry, ['dist', 'url']));
      const owner = served.find(({ url, json }) => json['options'] && dist?.startsWith(`${url.origin}/`));
      return owner && asObject(owner.json['options']);
    },
  };
}
