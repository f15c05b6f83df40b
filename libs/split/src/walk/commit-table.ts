import type { IdTable } from '@kerf/git';
import { IntList, NONE } from '../int-list';

/** The commits that have been walked, now or in an earlier run. Parents have lower numbers than their children. */
export interface CommitTable {
  ids: IdTable;
  firstParents: IntList;
}

/** The given commits and all that their first parents lead to, oldest first. */
export function firstParentLines({ firstParents }: CommitTable, ...starts: Int32Array[]): Int32Array {
  const isOnLine = new Uint8Array(firstParents.length);
  for (const commits of starts) {
    for (let index = 0; index < commits.length; index++) {
      let commit = commits[index]!;
      for (; commit !== NONE && !isOnLine[commit]; commit = firstParents.items[commit]!) isOnLine[commit] = 1;
    }
  }
  const lines = new IntList();
  for (let commit = 0; commit < isOnLine.length; commit++) if (isOnLine[commit]) lines.push(commit);
  return lines.pack();
}

/** One bit for each commit of the table, set for those given. */
export function bitsOf({ ids }: CommitTable, commits: Int32Array): Uint8Array {
  const bits = new Uint8Array((ids.size >> 3) + 1);
  for (const commit of commits) bits[commit >> 3]! |= 1 << (commit & 7);
  return bits;
}
