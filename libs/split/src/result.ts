import type { PackageHistory } from './images/package-history';
import { NONE } from './int-list';
import { keyOf } from './spec';
import type { Image, SplitResult, SplitSpec } from './types';
import { type CommitTable, firstParentLines } from './walk/commit-table';

export interface SplitPackage {
  history: PackageHistory;
  /** In the order of the request's commits. */
  images: Int32Array;
}

export function lookups(
  table: CommitTable,
  commits: readonly string[],
  packages: ReadonlyMap<string, SplitPackage>,
): Pick<SplitResult, 'imageOf' | 'lastImageOf'> {
  const places = new Map(commits.map((commit, place) => [commit, place]));
  const bySpec = new WeakMap<SplitSpec, SplitPackage | undefined>();
  const packageOf = (spec: SplitSpec): SplitPackage | undefined => {
    if (!bySpec.has(spec)) bySpec.set(spec, packages.get(keyOf(spec)));
    return bySpec.get(spec);
  };
  const imageOf = (spec: SplitSpec, commit: string): Image | undefined => {
    const split = packageOf(spec);
    return split?.history.graph.describe(split.images[places.get(commit) ?? NONE] ?? NONE);
  };
  const formerImageOf = (spec: SplitSpec, id: string): Image | undefined => {
    const history = packageOf(spec)?.history;
    if (!history || !places.has(id)) return undefined;
    const line = firstParentLines(table, Int32Array.of(table.ids.findHex(id)));
    const images = history.replay(line, new Int32Array(table.ids.size));
    return history.graph.describe(line.map((commit) => images[commit]!).findLast((image) => image !== NONE) ?? NONE);
  };
  return { imageOf, lastImageOf: (spec, commit) => imageOf(spec, commit) ?? formerImageOf(spec, commit) };
}
