import type { JsonInput } from './json-format';
import type { Feature, Spelling } from './types';

type Features = ReadonlyMap<string, Feature>;

/** In a `require-feature` list, this name keeps the package's default features on. */
export const DEFAULTS = 'default';

/** Where each spelling keeps the two blocks. */
export const SPELLINGS: Readonly<Record<Spelling, { feature: readonly string[]; request: readonly string[] }>> = {
  rfc: { feature: ['feature'], request: ['require-feature'] },
  upstream: { feature: ['features'], request: ['require-features'] },
  extra: { feature: ['extra', 'feature'], request: ['extra', 'require-feature'] },
};

/** The features that a requirer asks for by its `require-feature` list, or by giving none. */
export function requestedFeatures(features: Features, list: readonly string[] | undefined): string[] {
  const defaults = [...features.values()].filter((feature) => feature.default).map((feature) => feature.name);
  if (list === undefined) return defaults;
  const expand = (name: string): string[] =>
    name === DEFAULTS ? [...defaults, ...(features.has(name) ? [name] : [])] : [name];
  return [...new Set(list.flatMap(expand))];
}

/** `names` and all that they imply. */
export function withImplied(features: Features, names: Iterable<string>): Set<string> {
  const all = new Set(names);
  for (const name of all) {
    for (const implied of features.get(name)?.implies ?? []) all.add(implied);
  }
  return all;
}

/** Two of `names`, or of what they imply, that cannot be on together. */
export function findExclusion(features: Features, names: Iterable<string>): [string, string] | undefined {
  const all = withImplied(features, names);
  for (const name of all) {
    const excluded = features.get(name)?.excludes.find((other) => all.has(other));
    if (excluded !== undefined) return [name, excluded];
  }
  return undefined;
}

/** A feature as it is written in a manifest. */
export function featureToJson(feature: Feature, spelling: Spelling): JsonInput {
  const map = <Value>(entries: ReadonlyMap<string, Value>): typeof entries | undefined =>
    entries.size > 0 ? entries : undefined;
  const list = (names: readonly string[]): typeof names | undefined => (names.length > 0 ? names : undefined);
  return {
    description: feature.description,
    default: feature.default || undefined,
    require: map(feature.require),
    [spelling === 'upstream' ? 'require-features' : 'require-feature']: map(feature.requireFeature),
    implies: list(feature.implies),
    excludes: list(feature.excludes),
    provide: map(feature.provide),
  };
}
