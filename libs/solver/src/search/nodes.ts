import type { Link } from '../model/links';
import type { Release } from '../model/release';

/** A statement that the search makes true or false. `id` is its variable. */
export type Node = Source | Need | Ask | Ban | Keep;

/** What can have requirements. */
export type Source = ReleaseNode | FeatureNode;

interface SourceFields {
  id: number;
  release: Release;
  needs: Need[];
  asks: Ask[];
  /** The features that come on with it: a root's own, or those that a feature implies. */
  turnsOn: FeatureNode[];
}

/** "This release is installed." */
export interface ReleaseNode extends SourceFields {
  kind: 'release';
  features: ReadonlyMap<string, FeatureNode>;
}

/** "This feature of this release is on." */
export interface FeatureNode extends SourceFields {
  kind: 'feature';
  owner: ReleaseNode;
  feature: string;
  /** Until it is open, its requirements are unknown. */
  isOpen: boolean;
}

/** "Something requires this." All sources with the same link share it, so what is learnt of one holds for all. */
export interface Need {
  kind: 'need';
  id: number;
  link: Link;
  /** Set where the need is only that a package be there to have this feature. */
  forFeature: string | undefined;
  /** The releases that the need may bring in, in the pool's order. */
  providers: readonly ReleaseNode[];
  /** What meets the need if something else brings it in. */
  bystanders: readonly Source[];
}

/** "Something asks for this feature of this package." */
export interface Ask {
  kind: 'ask';
  id: number;
  name: string;
  feature: string;
  /** What it turns on, each only if its owner is installed. */
  targets: FeatureNode[];
}

/** "Something conflicts with this." */
export interface Ban {
  kind: 'ban';
  id: number;
  link: Link;
}

/** "This name has a locked version or none." Nothing implies it: the search assumes it for as long as it can. */
export interface Keep {
  kind: 'keep';
  id: number;
}

/** What a clause stands for. */
export type Cause =
  | { kind: 'link'; source: Source; target: Need | Ask | Ban | FeatureNode }
  | { kind: 'providers'; need: Need }
  /** Nothing brings in the bystanders that would meet the need. */
  | { kind: 'unsupported'; need: Need }
  | { kind: 'banned'; ban: Ban; victim: ReleaseNode }
  | { kind: 'one-holder'; name: string }
  | { kind: 'lacks-feature'; ask: Ask; holder: ReleaseNode }
  | { kind: 'excludes'; first: FeatureNode; second: FeatureNode }
  /** True by construction, and not worth telling. */
  | { kind: 'structure' };

export type LinkCause = Extract<Cause, { kind: 'link' }>;

export const STRUCTURE: Cause = { kind: 'structure' };

export function isSource(node: Node | undefined): node is Source {
  return node?.kind === 'release' || node?.kind === 'feature';
}
