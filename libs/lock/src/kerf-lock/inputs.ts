import { isJsonObject, type JsonObject, type JsonValue, valueAt } from '@kerf/manifest';
import type { Member } from '@kerf/workspace';
import { deeplySorted, digestOf, isEmpty, isSameJson, sortedObject, withoutEmpty } from '../json';
import { featureDataOf } from '../links';
import type { Settings } from '../settings';

/** All of a member that a solve depends on. The lock keeps it, so that it can say what has changed. */
export function memberInputs({ manifest, declaredVersion, isolate, shipLock }: Member): JsonObject {
  const { feature, 'require-feature': requests } = featureDataOf(manifest);
  return withoutEmpty({
    'alias-of': declaredVersion?.aliasOf,
    conflict: sortedObject(manifest.conflict),
    feature,
    isolate: isolate || undefined,
    provide: sortedObject(manifest.provide),
    replace: sortedObject(manifest.replace),
    require: sortedObject(manifest.require),
    'require-dev': sortedObject(manifest.requireDev),
    'require-feature': requests,
    'ship-lock': shipLock || undefined,
    version: declaredVersion?.version,
  });
}

/** Only the order of the repositories counts, not that of the keys inside one. */
function repositoriesDigest(repositories: JsonValue | undefined): string | undefined {
  if (isEmpty(repositories)) return undefined;
  const list = isJsonObject(repositories) ? Object.entries(repositories) : repositories;
  return digestOf(deeplySorted(list as JsonValue));
}

/** The repositories are kept as a digest, since they may hold credentials and paths. */
export function settingsInputs(settings: Settings): JsonObject {
  return withoutEmpty({
    'minimum-stability': settings.minimumStability,
    platform: sortedObject(settings.platform),
    'prefer-stable': settings.preferStable,
    repositories: repositoriesDigest(settings.repositories),
  });
}

export interface Difference {
  key: string;
  was?: string;
  now?: string;
}

function show(value: JsonValue | undefined): string | undefined {
  return value === undefined || typeof value === 'string' ? value : JSON.stringify(value);
}

/** The innermost values that differ. */
export function differences(was: JsonValue | undefined, now: JsonValue | undefined, path: string[] = []): Difference[] {
  if (isSameJson(was, now)) return [];
  const [before, after] = [was ?? {}, now ?? {}];
  const whole = [{ key: path.join(' '), was: show(was), now: show(now) }];
  if (!isJsonObject(before) || !isJsonObject(after)) return whole;
  const keys = new Set([...Object.keys(before), ...Object.keys(after)]);
  const inner = [...keys].flatMap((key) => differences(valueAt(before, [key]), valueAt(after, [key]), [...path, key]));
  return inner.length > 0 ? inner : whole;
}
