import type { SourceLocation } from '@kerf/diagnostics';
import {
  type JsonObject,
  type JsonPath,
  type Links,
  locateLink,
  type Manifest,
  type ManifestFile,
  SPELLINGS,
  valueAt,
} from '@kerf/manifest';
import { sortedObject, withoutEmpty } from './json';

/** One requirement that a root writes: under `require`, under `require-dev`, or in one of its features. */
export interface Requirement {
  name: string;
  constraint: string;
  dev: boolean;
  feature?: string;
}

export function requirementsOf(manifest: Manifest): Requirement[] {
  const all: Requirement[] = [];
  const add = (links: Links, dev: boolean, feature?: string): void => {
    for (const [name, constraint] of links) all.push({ name, constraint, dev, feature });
  };
  add(manifest.require, false);
  add(manifest.requireDev, true);
  for (const feature of manifest.features.values()) add(feature.require, false, feature.name);
  return all;
}

export function locateRequirement(file: ManifestFile, { name, dev, feature }: Requirement): SourceLocation {
  if (feature === undefined) return locateLink(file, [dev ? 'require-dev' : 'require'], name);
  const blocks = Object.values(SPELLINGS).map((spelling): JsonPath => [...spelling.feature, feature, 'require']);
  return locateLink(file, blocks.find((path) => valueAt(file.value, path)) ?? [], name);
}

/** Where the manifest, or one of its features, asks for features of the package `name`. */
export function locateRequest(file: ManifestFile, name: string, feature?: string): SourceLocation {
  const blocks = Object.values(SPELLINGS).map((spelling): JsonPath =>
    feature === undefined ? spelling.request : [...spelling.feature, feature, ...spelling.request.slice(-1)],
  );
  return locateLink(file, blocks.find((path) => valueAt(file.value, path)) ?? [], name);
}

/** The line on which a manifest, or one of its features, requires `name`, conflicts with it or asks for its features. */
export function locateMention(
  file: ManifestFile,
  { name, feature }: { name: string; feature?: string },
): SourceLocation {
  const requirement = requirementsOf(file.manifest).find((one) => one.name === name && one.feature === feature);
  if (requirement) return locateRequirement(file, requirement);
  const isConflict = feature === undefined && file.manifest.conflict.has(name);
  return isConflict ? locateLink(file, ['conflict'], name) : locateRequest(file, name, feature);
}

function requestsToJson(requests: Manifest['requireFeature']): JsonObject {
  return sortedObject([...requests].map(([name, features]) => [name, features.toSorted()]));
}

/** All that features add to a solve, the same in every spelling and order, and without the descriptions. */
export function featureDataOf({ features, requireFeature }: Manifest): JsonObject {
  const declared = [...features].map(([name, feature]): [string, JsonObject] => [
    name,
    withoutEmpty({
      default: feature.default || undefined,
      excludes: feature.excludes.toSorted(),
      implies: feature.implies.toSorted(),
      provide: sortedObject(feature.provide),
      require: sortedObject(feature.require),
      'require-feature': requestsToJson(feature.requireFeature),
    }),
  ]);
  return withoutEmpty({ feature: sortedObject(declared), 'require-feature': requestsToJson(requireFeature) });
}
