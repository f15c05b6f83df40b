import type { Target } from '../targets';

export type Strategy = 'each' | 'pairwise' | 'powerset';

/** One package with some of its own features on. */
export interface Combination {
  target: Target;
  /** In the order declared, with those that they imply. */
  features: readonly string[];
}

/** What is left out comes from the config's `matrix`. */
export interface MatrixOptions {
  /** Default: all. */
  packages?: readonly string[];
  /** Keep only the packages that the changes since this revision affect. */
  since?: string;
  strategy?: Strategy;
  depth?: number;
  limit?: number;
  /** Keep combinations that install the same as another. */
  keepSame?: boolean;
  /** The lock then says nothing about what a combination installs. */
  preferLowest?: boolean;
}

export interface Matrix {
  /** By package, and for each with the fewest features first. */
  combinations: readonly Combination[];
  /** Those left out because `sameAs` installs the same. */
  dropped: readonly (Combination & { sameAs: readonly string[] })[];
}
