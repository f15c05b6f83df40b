import { listOf } from '@kerf/diagnostics';
import { type Combination, combinationId, type Matrix, parseCombination, planMatrix } from '@kerf/install';
import type { Project } from '@kerf/lock';
import { parseShard, takeShard } from '@kerf/workspace';
import { contradiction } from './flags';

/** The flags with which `matrix` and `each` choose combinations. */
export interface SelectionFlags {
  package: string[];
  since?: string;
  pairwise?: boolean;
  powerset?: boolean;
  depth?: number;
  limit?: number;
  keepSame?: boolean;
  shard?: string;
  combination?: string[];
  preferLowest?: boolean;
}

export async function selectCombinations(project: Project, flags: SelectionFlags): Promise<Matrix> {
  const { package: packages, since, pairwise, powerset, depth, combination = [] } = flags;
  const shard = flags.shard === undefined ? undefined : parseShard(flags.shard);
  if (pairwise && powerset) throw contradiction('--pairwise and --powerset');
  const strategy = pairwise ? 'pairwise' : powerset ? 'powerset' : undefined;
  if (combination.length > 0 && (packages[0] ?? since ?? strategy ?? depth) !== undefined) {
    throw contradiction('--combination and the flags that choose from the matrix');
  }
  const { combinations, dropped } =
    combination.length > 0
      ? { combinations: combination.map((id) => parseCombination(project, id)), dropped: [] }
      : await planMatrix(project, { ...flags, packages, strategy });
  return { combinations: takeShard(combinations, shard), dropped };
}

export function describeDropped({ dropped }: Matrix): string {
  if (dropped.length === 0) return '';
  const names = listOf(dropped.map(combinationId), 3);
  return `Left out, since another installs the same: ${names} (--keep-same keeps them).`;
}

export function combinationData(combination: Combination): object {
  const { target, features } = combination;
  return { id: combinationId(combination), package: target.name, path: target.path, features };
}
