import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { JsonObject } from '@kerf/manifest';

/** One `update`. In the manifest, `{registry}` stands for the repository's URL. */
export interface ResolveCase {
  name: string;
  manifest: JsonObject;
  args?: string[];
}

const COMPONENTS = 60;
const PHP_BY_MAJOR = ['5.5', '7.1', '7.2', '8.0', '8.2'];
const MINORS = 5;
const PATCHES = 20;

const nameOf = (index: number): string => `acme/component-${index}`;

/** Like a framework's components: many patch releases, a rising PHP, and ranges that span two majors. */
function versionsOf(index: number): JsonObject[] {
  const versions = PHP_BY_MAJOR.flatMap((php, before) =>
    Array.from({ length: MINORS * PATCHES }, (_, step) => {
      const [major, minor, patch] = [before + 1, Math.floor(step / PATCHES), step % PATCHES];
      const range = `^${major}.${minor} || ^${major + 1}.0`;
      const needed = [index >> 1, Math.floor(index / 3), index - 1 - major].filter(
        (other) => other >= 0 && other < index,
      );
      return {
        name: nameOf(index),
        version: `${major}.${minor}.${patch}`,
        type: 'metapackage',
        require: { php: `>=${php}`, ...Object.fromEntries(needed.map((other) => [nameOf(other), range])) },
        conflict: { [nameOf((index + 7) % COMPONENTS)]: `<${major}.0.${patch - (patch % 8)}` },
      };
    }),
  );
  return versions.reverse();
}

/** Each entry holds only what differs from the one before. */
function minify(versions: readonly JsonObject[]): JsonObject[] {
  return versions.map((version, index) => {
    const isNew = (key: string): boolean => JSON.stringify(version[key]) !== JSON.stringify(versions[index - 1]?.[key]);
    return Object.fromEntries(Object.entries(version).filter(([key]) => isNew(key)));
  });
}

function request(name: string, php: string, pins: Record<string, string>, args?: string[]): ResolveCase {
  const require = { [nameOf(59)]: '*', [nameOf(50)]: '*', [nameOf(41)]: '*', ...pins };
  const repositories = [{ type: 'composer', url: '{registry}' }, { 'packagist.org': false }];
  return { name, args, manifest: { repositories, require, config: { platform: { php } } } };
}

/** Writes a Composer repository into `directory`, and gives requests against it. */
export function generateRegistry(directory: string): ResolveCase[] {
  mkdirSync(join(directory, 'p2', 'acme'), { recursive: true });
  const names = Array.from({ length: COMPONENTS }, (_, index) => nameOf(index));
  names.forEach((name, index) => {
    const file = { minified: 'composer/2.0', packages: { [name]: minify(versionsOf(index)) } };
    writeFileSync(join(directory, 'p2', `${name}.json`), JSON.stringify(file));
  });
  const index = { 'metadata-url': `${pathToFileURL(directory).href}/p2/%package%.json`, 'available-packages': names };
  writeFileSync(join(directory, 'packages.json'), JSON.stringify({ packages: {}, ...index }));
  return [
    request('newest', '8.3.0', {}),
    request('lowest', '8.3.0', {}, ['--prefer-lowest']),
    request('old-php', '7.2.5', {}),
    request('one-pin', '8.3.0', { [nameOf(3)]: '3.1.*' }),
    request('no-solution', '8.3.0', { [nameOf(59)]: '^5.0', [nameOf(2)]: '^2.0' }),
  ];
}
