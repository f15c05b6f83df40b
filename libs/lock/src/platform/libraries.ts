import { tryParseVersion } from '@kerf/constraint';

/** Where a library's version stands: the extension, the label of a line in its report, and how to read that line. */
type Origin = readonly [extension: string, label: string, read?: (value: string) => string | undefined];

const firstNumber = (value: string): string | undefined => /\d+(?:\.\d+)*/.exec(value)?.[0];

/** Letters count from one as a further number: OpenSSL's `1.1.1g` is 1.1.1.7, the time zones' `2022e` is 2022.5. */
function lettered(value: string): string | undefined {
  const [, numbers, letters = ''] = /(\d+(?:\.\d+)*)([a-z]{1,2}\b)?/.exec(value) ?? [];
  const release = [...letters].reduce((sum, letter) => sum + letter.charCodeAt(0) - 'a'.charCodeAt(0) + 1, 0);
  return release > 0 ? `${numbers}.${release}` : numbers;
}

/** Two digits to a part: 20513 is 2.5.13. */
function packed(value: string): string {
  return [10_000, 100, 1].map((unit) => Math.floor(Number(value) / unit) % 100).join('.');
}

const libxmlOf = (extension: string): [string, Origin] => [`${extension}-libxml`, ['libxml', 'LIBXML_DOTTED_VERSION']];

/** By the name that Composer gives the library, without `lib-`. */
const ORIGINS = new Map<string, Origin>([
  ['amqp-librabbitmq', ['amqp', 'librabbitmq version']],
  ['bz2', ['bz2', 'BZip2 Version']],
  ['curl', ['curl', 'cURL Information']],
  ['curl-libssh', ['curl', 'libSSH Version', (value) => /^libssh\/([\d.]+)/.exec(value)?.[1]]],
  ['curl-libssh2', ['curl', 'libSSH Version', (value) => /^libssh2\/([\d.]+)/.exec(value)?.[1]]],
  ['curl-openssl', ['curl', 'SSL Version', lettered]],
  ['curl-zlib', ['curl', 'ZLib Version']],
  ['date-timelib', ['date', 'timelib version']],
  ['date-zoneinfo', ['date', '"Olson" Timezone Database Version']],
  ['fileinfo-libmagic', ['fileinfo', 'libmagic']],
  ['gd', ['gd', 'GD_VERSION']],
  ['gd-freetype', ['gd', 'FreeType Version']],
  ['gd-libjpeg', ['gd', 'libJPEG Version', lettered]],
  ['gd-libpng', ['gd', 'libPNG Version']],
  ['gd-libxpm', ['gd', 'libXpm Version', packed]],
  ['gmp', ['gmp', 'GMP_VERSION']],
  ['iconv', ['iconv', 'ICONV_VERSION']],
  ['icu', ['intl', 'ICU version']],
  ['icu-cldr', ['intl', 'CLDR']],
  ['icu-unicode', ['intl', 'ICU Unicode version']],
  ['icu-zoneinfo', ['intl', 'ICU TZData version', lettered]],
  ['imagick', ['imagick', 'Imagick using ImageMagick library version']],
  ['imagick-imagemagick', ['imagick', 'Imagick using ImageMagick library version']],
  ['ldap-openldap', ['ldap', 'Vendor Version', packed]],
  ['libsodium', ['sodium', 'SODIUM_LIBRARY_VERSION']],
  ['libxml', ['libxml', 'LIBXML_DOTTED_VERSION']],
  ...['dom', 'simplexml', 'xml', 'xmlreader', 'xmlwriter'].map(libxmlOf),
  ['libxslt', ['xsl', 'LIBXSLT_DOTTED_VERSION']],
  ['libxslt-libxml', ['xsl', 'libxslt compiled against libxml Version']],
  ['mbstring-libmbfl', ['mbstring', 'libmbfl version']],
  ['mbstring-oniguruma', ['mbstring', 'MB_ONIGURUMA_VERSION']],
  ['memcached-libmemcached', ['memcached', 'libmemcached version']],
  ['mongodb-libbson', ['mongodb', 'libbson bundled version']],
  ['mongodb-libmongoc', ['mongodb', 'libmongoc bundled version']],
  ['mysqlnd-mysqlnd', ['mysqlnd', 'Version']],
  ['openssl', ['openssl', 'OPENSSL_VERSION_TEXT', lettered]],
  ['pcre', ['pcre', 'PCRE_VERSION']],
  ['pcre-unicode', ['pcre', 'PCRE Unicode Version']],
  ['pdo_pgsql-libpq', ['pdo_pgsql', 'PostgreSQL(libpq) Version']],
  ['pdo_sqlite-sqlite', ['pdo_sqlite', 'SQLite Library']],
  ['pgsql-libpq', ['pgsql', 'PGSQL_LIBPQ_VERSION']],
  ['rdkafka-librdkafka', ['rdkafka', 'librdkafka version (runtime)']],
  ['sqlite3-sqlite', ['sqlite3', 'SQLite Library']],
  ['ssh2-libssh2', ['ssh2', 'libssh2 version']],
  ['xsl', ['xsl', 'LIBXSLT_DOTTED_VERSION']],
  ['yaml-libyaml', ['yaml', 'LibYAML Version']],
  ['zip', ['zip', 'Libzip version']],
  ['zip-libzip', ['zip', 'Libzip version']],
  ['zlib', ['zlib', 'ZLIB_VERSION']],
]);

/** The version of a `lib-` package, from the reports of the local PHP's extensions. */
export function libraryVersion(name: string, reports: ReadonlyMap<string, string>): string | undefined {
  const origin = ORIGINS.get(name.slice('lib-'.length));
  if (!origin) return undefined;
  const [extension, label, read = firstNumber] = origin;
  const start = `${label} => `.toLowerCase();
  const lines = reports.get(extension)?.split(/\r?\n/) ?? [];
  const line = lines.find((candidate) => candidate.toLowerCase().startsWith(start));
  const version = line && read(line.slice(start.length));
  return version && tryParseVersion(version) ? version : undefined;
}
