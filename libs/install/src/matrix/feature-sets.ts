import { type Feature, withImplied } from '@kerf/manifest';

/** Features as bits, in the order declared. */
export interface FeatureSet {
  /** Includes all that is implied. */
  on: bigint;
  /** What the features that are on declare that they exclude. */
  excluded: bigint;
}

export const NO_FEATURES: FeatureSet = { on: 0n, excluded: 0n };

export function union(a: FeatureSet, b: FeatureSet): FeatureSet {
  return { on: a.on | b.on, excluded: a.excluded | b.excluded };
}

export function isPossible({ on, excluded }: FeatureSet): boolean {
  return (on & excluded) === 0n;
}

export function contains(whole: FeatureSet, part: FeatureSet): boolean {
  return (whole.on & part.on) === part.on;
}

/** Translates between one package's feature names and sets. */
export class FeatureSpace {
  private readonly bits: ReadonlyMap<string, bigint>;

  constructor(private readonly features: ReadonlyMap<string, Feature>) {
    this.bits = new Map([...features.keys()].map((name, index) => [name, 1n << BigInt(index)]));
  }

  setOf(names: Iterable<string>): FeatureSet {
    const on = [...withImplied(this.features, names)];
    const maskOf = (some: readonly string[]): bigint =>
      some.reduce((mask, name) => mask | (this.bits.get(name) ?? 0n), 0n);
    return { on: maskOf(on), excluded: maskOf(on.flatMap((name) => this.features.get(name)?.excludes ?? [])) };
  }

  namesOf({ on }: FeatureSet): string[] {
    return [...this.bits].filter(([, bit]) => on & bit).map(([name]) => name);
  }

  /** What can be switched: each group, and each feature outside the groups. No two are the same, and all are possible. */
  switches(groups: readonly (readonly string[])[]): FeatureSet[] {
    const sets = [...this.bits.keys()].flatMap((name) => {
      const own = groups.filter((group) => group.includes(name));
      return (own.length > 0 ? own : [[name]]).map((names) => this.setOf(names));
    });
    return [...new Map(sets.filter(isPossible).map((set) => [set.on, set])).values()];
  }
}
