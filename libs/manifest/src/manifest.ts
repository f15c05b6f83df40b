import type { KerfError, SourceLocation } from '@kerf/diagnostics';
import { errors } from './errors';
import { SPELLINGS } from './features';
import {
  isJsonObject,
  type JsonFile,
  type JsonOptions,
  type JsonPath,
  locateJson,
  parseJsonFile,
  valueAt,
} from './json-file';
import type { Feature, FeatureRequests, JsonObject, JsonValue, Links, Manifest } from './types';

/** Called for a value of the wrong type, which is then passed over. */
type OnFault = (path: JsonPath, expected: string) => void;

export const LINK_SECTIONS = ['require', 'require-dev', 'conflict', 'replace', 'provide'] as const;
export type LinkSection = (typeof LINK_SECTIONS)[number];

const NOTHING: ReadonlyMap<string, never> = new Map<string, never>();

export interface ManifestFile extends JsonFile {
  value: JsonObject;
  manifest: Manifest;
}

/** PHP writes an empty object as `[]`, so that counts as one. */
function entriesAt(json: JsonObject, path: JsonPath, onFault: OnFault): [string, JsonValue | undefined][] {
  const value = valueAt(json, path);
  if (isJsonObject(value)) return Object.entries(value);
  const isEmpty = value === undefined || value === null || (Array.isArray(value) && value.length === 0);
  if (!isEmpty) onFault(path, 'an object');
  return [];
}

function stringAt(json: JsonObject, path: JsonPath, onFault: OnFault): string | undefined {
  const value = valueAt(json, path) ?? undefined;
  if (value === undefined || typeof value === 'string') return value;
  onFault(path, 'a string');
  return undefined;
}

function namesAt(json: JsonObject, path: JsonPath, onFault: OnFault): string[] {
  const value = valueAt(json, path) ?? [];
  if (typeof value === 'string') return [value];
  if (Array.isArray(value) && value.every((name) => typeof name === 'string')) return value;
  onFault(path, 'a list of feature names');
  return [];
}

function linksAt(json: JsonObject, path: JsonPath, onFault: OnFault): Links {
  const entries = entriesAt(json, path, onFault);
  if (entries.length === 0) return NOTHING;
  const links = new Map<string, string>();
  for (const [name, constraint] of entries) {
    if (typeof constraint === 'string') links.set(name.toLowerCase(), constraint);
    else onFault([...path, name], 'a constraint in quotes');
  }
  return links;
}

function requestsAt(json: JsonObject, paths: readonly JsonPath[], onFault: OnFault): FeatureRequests {
  const requests = new Map<string, string[]>();
  for (const path of paths) {
    for (const [written] of entriesAt(json, path, onFault)) {
      const name = written.toLowerCase();
      requests.set(name, [...new Set([...(requests.get(name) ?? []), ...namesAt(json, [...path, written], onFault)])]);
    }
  }
  return requests.size > 0 ? requests : NOTHING;
}

function featureAt(json: JsonObject, block: JsonPath, name: string, onFault: OnFault): Feature {
  const at = (key: string): JsonPath => [...block, name, key];
  entriesAt(json, [...block, name], onFault);
  return {
    name,
    description: stringAt(json, at('description'), onFault),
    require: linksAt(json, at('require'), onFault),
    requireFeature: requestsAt(json, [at('require-feature'), at('require-features')], onFault),
    provide: linksAt(json, at('provide'), onFault),
    implies: namesAt(json, at('implies'), onFault),
    excludes: namesAt(json, at('excludes'), onFault),
    default: valueAt(json, at('default')) === true,
  };
}

function featuresOf(json: JsonObject, onFault: OnFault): ReadonlyMap<string, Feature> {
  const features = new Map<string, Feature>();
  for (const { feature: block } of Object.values(SPELLINGS)) {
    // Anyone may use `extra`, so another tool's value of another shape is no fault there.
    if (block[0] === 'extra' && !isJsonObject(valueAt(json, block))) continue;
    for (const [name] of entriesAt(json, block, onFault)) {
      if (!features.has(name)) features.set(name, featureAt(json, block, name, onFault));
    }
  }
  return features.size > 0 ? features : NOTHING;
}

const REQUEST_PATHS = Object.values(SPELLINGS).map(({ request }) => request);

/** Reads repository metadata or a lock entry, passing over values of the wrong type unless `onFault` throws. */
export function parseManifest(json: JsonObject, onFault: OnFault = () => undefined): Manifest {
  const aliases = entriesAt(json, ['extra', 'branch-alias'], () => undefined);
  return {
    name: stringAt(json, ['name'], onFault)?.toLowerCase(),
    version: stringAt(json, ['version'], onFault),
    require: linksAt(json, ['require'], onFault),
    requireDev: linksAt(json, ['require-dev'], onFault),
    conflict: linksAt(json, ['conflict'], onFault),
    replace: linksAt(json, ['replace'], onFault),
    provide: linksAt(json, ['provide'], onFault),
    features: featuresOf(json, onFault),
    requireFeature: requestsAt(json, REQUEST_PATHS, onFault),
    branchAliases: new Map(aliases.filter((entry): entry is [string, string] => typeof entry[1] === 'string')),
    json,
  };
}

function wrongType(source: JsonFile, path: JsonPath, expected: string): KerfError {
  const subject = path.length > 0 ? `${path.join('.')} in ${source.file}` : source.file;
  return errors.error('manifest-invalid', {
    message: `${subject} must be ${expected}.`,
    hint: 'Correct the value; `composer validate` explains the format.',
    location: locateJson(source, path),
  });
}

/** Reads a composer.json that the user keeps. A fault names its line. Of two equal keys the last counts, as in Composer. */
export function parseManifestFile(bytes: Buffer, file: string, options?: JsonOptions): ManifestFile {
  const source = parseJsonFile(bytes, file, { allowDuplicateKeys: true, ...options });
  if (!isJsonObject(source.value)) throw wrongType(source, [], 'an object');
  const manifest = parseManifest(source.value, (path, expected) => {
    throw wrongType(source, path, expected);
  });
  return { ...source, value: source.value, manifest };
}

/** The key under which `section` names the package, in whatever letter case it was written. */
export function writtenName(json: JsonValue | undefined, section: JsonPath, name: string): string | undefined {
  const links = valueAt(json, section);
  if (!isJsonObject(links)) return undefined;
  return Object.hasOwn(links, name) ? name : Object.keys(links).find((key) => key.toLowerCase() === name.toLowerCase());
}

export function locateLink(source: JsonFile, section: JsonPath, name: string): SourceLocation {
  return locateJson(source, [...section, writtenName(source.value, section, name) ?? name]);
}
