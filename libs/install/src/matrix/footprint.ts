import { type LockedProject, projectInstall } from '@kerf/lock';
import { type Feature, findExclusion, type JsonObject, valueAt } from '@kerf/manifest';
import { entriesOf } from '../composer/lock-entries';
import type { Target } from '../targets';

type Links = Pick<Feature, 'require' | 'requireFeature' | 'provide'>;

function declaredMarks({ require, requireFeature, provide }: Links): string[] {
  return [
    ...[...require].map(([name, constraint]) => `require ${name} ${constraint}`),
    ...[...requireFeature].flatMap(([name, features]) => features.map((feature) => `feature ${name} ${feature}`)),
    ...[...provide].map(([name, constraint]) => `provide ${name} ${constraint}`),
  ];
}

/** Without `require-dev`, which often holds every feature's requirements and would make all combinations alike. */
function lockedMarks(locked: LockedProject, { name: ownName, member }: Target, features: readonly string[]): string[] {
  const { lock, enabledFeatures, provide } = projectInstall(locked, { member, dev: false, features });
  const platform = Object.entries(valueAt(lock, ['platform']) as JsonObject);
  const installed = [...entriesOf(lock).map(({ name, version }) => [name, version]), ...platform];
  return declaredMarks({
    require: new Map(installed.map(([name, version]) => [String(name), String(version)])),
    requireFeature: new Map([...enabledFeatures].filter(([name]) => name !== ownName)),
    provide,
  });
}

/** Such a feature exists only for `hasFeature`, so being on is what sets it apart. */
function isPlainSwitch(feature: Feature): boolean {
  return feature.implies.length === 0 && declaredMarks(feature).length === 0;
}

/**
 * Gives a value that is the same for two combinations exactly if they install the same: by the lock where there is one,
 * and else by what the features declare.
 */
export function footprintsOf(
  target: Target,
  locked: LockedProject | undefined,
): (features: readonly string[]) => bigint {
  const { manifest } = target;
  const bits = new Map<string, bigint>();
  const maskOf = (marks: readonly string[]): bigint =>
    marks.reduce((mask, mark) => {
      const bit = bits.get(mark) ?? 1n << BigInt(bits.size);
      bits.set(mark, bit);
      return mask | bit;
    }, 0n);
  const marksOf = (feature: Feature): string[] => {
    if (isPlainSwitch(feature)) return [`on ${feature.name}`];
    return locked ? lockedMarks(locked, target, [feature.name]) : declaredMarks(feature);
  };
  const usable = [...manifest.features.values()].filter(({ name }) => !findExclusion(manifest.features, [name]));
  const masks = new Map(usable.map((feature) => [feature.name, maskOf(marksOf(feature))]));
  const base = maskOf(locked && masks.size > 0 ? lockedMarks(locked, target, []) : declaredMarks(manifest));
  return (features) => features.reduce((mask, name) => mask | (masks.get(name) ?? 0n), base);
}
