import type { SourceLocation } from '@kerf/diagnostics';
import type { JsonObject } from '@kerf/manifest';
import type { Config, HistoryMode } from '@kerf/workspace';

export interface ImportedPrefix {
  path: string;
  /** Empty for the mirror's root. */
  to: string;
  exclude: string[];
}

/** One mirror, as another tool describes it. */
export interface ImportedSplit {
  prefixes: [ImportedPrefix, ...ImportedPrefix[]];
  remotes: string[];
  tokenEnv?: string;
  /** For a format that names the mirror but not where it is. */
  mirrorName?: string;
  history?: HistoryMode;
  location: SourceLocation;
}

/** What was understood of another tool's config. */
export interface Imported {
  splits: ImportedSplit[];
  history?: HistoryMode;
  skipUnchanged?: Config['release']['skip-unchanged'];
  /** Globs. */
  branches?: string[];
  /** Globs that the other tool applies to branches and tags alike. */
  refs?: string[];
  /** Set if the tool keeps the root composer.json: what it adds to each section. */
  rootAdditions?: JsonObject;
}
