import type { Diagnostic } from '@kerf/diagnostics';
import type { HistoryMode } from '@kerf/split';
import type { FileChange } from '@kerf/system';

export interface AdoptedPackage {
  package: string;
  /**
   * - `empty`: its mirrors have no branch that the monorepo would continue.
   * - `history`: a history mode gives the very commits that they have.
   * - `ties`: their commits are tied to the monorepo's.
   * - `failed`: a mirror could not be read or continued, and the record stays as it was.
   */
  method: 'empty' | 'history' | 'ties' | 'failed';
  /** The mode of the commits that pushes will make. */
  history: HistoryMode;
  /** The branches of the mirrors that a push now fast-forwards. */
  branches: readonly string[];
  /** How many of the mirrors' commits are tied. */
  tiedCommits: number;
  /** The published tags that have other content than the monorepo's. */
  keptTags: readonly string[];
  /** The code of its first fault. With another method than `failed`, that concerns only some branches. */
  error?: string;
}

export interface AdoptionPlan {
  packages: readonly AdoptedPackage[];
  /** The edit of the record. It is worth applying also when some packages have faults. */
  changes: readonly FileChange[];
  faults: readonly Diagnostic[];
}
