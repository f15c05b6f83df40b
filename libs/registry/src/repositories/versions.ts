import { asText, type JsonObject } from '@kerf/manifest';
import type { Found } from './repository';

const UNSET = '__unset';
const MAX_VERSIONS = 100_000;
const MAX_KEYS = 100;

/** The limit that one package's list is past. Expanding copies each key into every later version. */
export function versionsExcess(entries: readonly JsonObject[]): string | undefined {
  if (entries.length > MAX_VERSIONS) return `lists more than ${MAX_VERSIONS} versions of a package`;
  const keys = new Set<string>();
  for (const entry of entries) for (const key in entry) keys.add(key);
  return keys.size > MAX_KEYS ? `gives the versions of a package more than ${MAX_KEYS} different keys` : undefined;
}

/**
 * In a minified list each entry holds only what differs from the one before. The values that stay are shared between
 * versions, not copied, so the solver can tell by identity that it has read them.
 */
export function expandMinified(entries: readonly JsonObject[]): JsonObject[] {
  let previous: JsonObject = {};
  return entries.map((changes) => {
    const entry = { ...previous, ...changes };
    for (const key in changes) {
      if (changes[key] === UNSET) delete entry[key];
    }
    return (previous = entry);
  });
}

export function versionTextOf({ version }: JsonObject): string | undefined {
  return typeof version === 'number' ? String(version) : asText(version);
}

/** Entries without a version are left out, and metadata that is filed under one name may not claim another. */
export function versionsNamed(name: string, entries: readonly JsonObject[]): JsonObject[] {
  const versions: JsonObject[] = [];
  for (const entry of entries) {
    const version = versionTextOf(entry);
    const isNamed = entry['name'] === name || asText(entry['name'])?.toLowerCase() === name;
    if (version === undefined) continue;
    versions.push(isNamed && entry['version'] === version ? entry : { ...entry, name, version });
  }
  return versions;
}

/** Looks up names in whole entries of any packages. */
export function indexByName(entries: readonly JsonObject[]): (name: string) => Found | undefined {
  const groups = new Map<string | undefined, { entries: JsonObject[]; position: number }>();
  for (const entry of entries) {
    const name = asText(entry['name'])?.toLowerCase();
    const group = groups.get(name) ?? { entries: [], position: groups.size };
    group.entries.push(entry);
    groups.set(name, group);
  }
  return (name) => {
    const group = groups.get(name);
    return group && { versions: versionsNamed(name, group.entries), position: group.position };
  };
}
