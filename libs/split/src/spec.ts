import { hash } from 'node:crypto';
import { compareText } from '@kerf/diagnostics';
import type { SplitSpec } from './types';

/** Equal for specs that give the same ids. */
export function keyOf({ prefixes, history, was = [], followSubtree = false, continuation }: SplitSpec): string {
  const places = prefixes.map(({ from, to, exclude }) => [from, to, exclude.toSorted()]);
  const ties = Object.entries(continuation?.ties ?? {}).sort(([a], [b]) => compareText(a, b));
  const heads = continuation?.heads.toSorted() ?? [];
  return hash('sha256', JSON.stringify([places, history, was, followSubtree, ties, heads]));
}

/** Every directory that the package's content may come from. */
export function directoriesOf({ prefixes, was = [] }: SplitSpec): string[] {
  return [...prefixes.map(({ from }) => from), ...was];
}

/** Whether commits that kerf did not make can be among the package's images. */
export function hasOutsideHistory({ followSubtree, continuation }: SplitSpec): boolean {
  return followSubtree === true || continuation !== undefined;
}
