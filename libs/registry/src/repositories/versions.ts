import type { JsonObject } from '@kerf/manifest';
import { asText } from '../json-values';

const UNSET = '__unset';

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
    if (version !== undefined)
      versions.push(isNamed && entry['version'] === version ? entry : { ...entry, name, version });
  }
  return versions;
}

/** Looks up names in whole entries of any packages. */
export function indexByName(entries: readonly JsonObject[]): (name: string) => JsonObject[] | undefined {
  const groups = new Map<string | undefined, JsonObject[]>();
  for (const entry of entries) {
    const name = asText(entry['name'])?.toLowerCase();
    const group = groups.get(name) ?? [];
    group.push(entry);
    groups.set(name, group);
  }
  return (name) => {
    const group = groups.get(name);
    return group && versionsNamed(name, group);
  };
}
