import { contains, type FeatureSet, isPossible, NO_FEATURES, union } from './feature-sets';

/** `start` and every switch that still fits, taken in order. */
export function filled(start: FeatureSet, switches: readonly FeatureSet[]): FeatureSet {
  return switches.reduce((set, next) => (isPossible(union(set, next)) ? union(set, next) : set), start);
}

/**
 * None, each alone, and all together. Where exclusions forbid "all", there can be exponentially many largest sets, so
 * only as many are taken as it needs for each switch to be in one.
 */
export function* eachAlone(switches: readonly FeatureSet[]): Generator<FeatureSet> {
  yield NO_FEATURES;
  yield* switches;
  for (let left = switches; left.length > 0;) {
    const largest = filled(filled(NO_FEATURES, left), switches);
    yield largest;
    left = left.filter((one) => !contains(largest, one));
  }
}

/** Every possible choice of up to `depth` switches, smallest first. It is lazy, so a caller can stop at a limit. */
export function* powerSet(switches: readonly FeatureSet[], depth: number): Generator<FeatureSet> {
  yield NO_FEATURES;
  let level = [{ set: NO_FEATURES, chosen: [] as FeatureSet[], next: 0 }];
  for (let size = 1; size <= depth && level.length > 0; size++) {
    const larger: typeof level = [];
    for (const { set, chosen, next } of level) {
      for (const [offset, added] of switches.slice(next).entries()) {
        const joined = union(set, added);
        // Where one switch implies another, the smaller choice already gives this set.
        if (!isPossible(joined) || contains(set, added) || chosen.some((one) => contains(added, one))) continue;
        yield joined;
        larger.push({ set: joined, chosen: [...chosen, added], next: next + offset + 1 });
      }
    }
    level = larger;
  }
}

/** The size of the power set if nothing were implied or excluded. */
export function powerSetBound(switches: number, depth: number): bigint {
  let [total, ofSize] = [1n, 1n];
  for (let size = 1; size <= Math.min(depth, switches); size++) {
    ofSize = (ofSize * BigInt(switches - size + 1)) / BigInt(size);
    total += ofSize;
  }
  return total;
}
