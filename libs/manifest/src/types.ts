export type JsonValue = null | boolean | number | string | JsonValue[] | JsonObject;

export interface JsonObject {
  [key: string]: JsonValue | undefined;
}

export type JsonPath = readonly (string | number)[];

/** Lower-case package name to the constraint as written, in the order of the file. */
export type Links = ReadonlyMap<string, string>;

/** Lower-case package name to the features asked of it. An empty list turns that package's defaults off. */
export type FeatureRequests = ReadonlyMap<string, readonly string[]>;

export interface Feature {
  name: string;
  description?: string;
  require: Links;
  requireFeature: FeatureRequests;
  provide: Links;
  implies: readonly string[];
  /** As declared. Exclusion holds both ways, whichever side declares it. */
  excludes: readonly string[];
  default: boolean;
}

export type Spelling = 'rfc' | 'upstream' | 'extra';

/** What kerf reads from a composer.json, or from one version in a repository or a lock. */
export interface Manifest {
  /** Lower case. */
  name?: string;
  /** As written. */
  version?: string;
  require: Links;
  requireDev: Links;
  conflict: Links;
  replace: Links;
  provide: Links;
  /** In the order declared, from any of the three spellings. */
  features: ReadonlyMap<string, Feature>;
  requireFeature: FeatureRequests;
  /** `extra.branch-alias`, as written. */
  branchAliases: ReadonlyMap<string, string>;
  /** Everything, as parsed. */
  json: JsonObject;
}
