import { IntList, NONE } from '../int-list';
import { bitsOf, type CommitTable } from './commit-table';
import type { Walk } from './commits';
import type { Directories } from './directories';

/** The parts of the history, from its newest end, after which to look whether the package has begun. */
export const LIFETIME_SHARES = [0.25, 0.5, 0.75, 1] as const;

function keeping(table: CommitTable, walk: Walk, positions: Int32Array): Walk {
  const parentStarts = new Int32Array(positions.length + 1);
  const parents = new IntList();
  positions.forEach((position, index) => {
    for (let link = walk.parentStarts[position]!; link < walk.parentStarts[position + 1]!; link++) {
      parents.push(walk.parents[link]!);
    }
    parentStarts[index + 1] = parents.length;
  });
  const commits = positions.map((position) => walk.commits[position]!);
  const rootTrees = positions.map((position) => walk.rootTrees[position]!);
  return { commits, bits: bitsOf(table, commits), rootTrees, parentStarts, parents: parents.pack() };
}

/** Undefined if the trees read so far do not tell, or if a tip lacks the package: its last image may lie anywhere. */
function lifetimeSoFar(table: CommitTable, walk: Walk, directories: Directories, tips: number[]): Walk | undefined {
  const { commits, rootTrees, parentStarts, parents } = walk;
  const columns = directories.paths.map((path) => directories.column(path, rootTrees).trees);
  const isTip = new Set(tips);
  const isReached = new Uint8Array(table.ids.size);
  for (const tip of tips) isReached[tip] = 1;
  const kept = new IntList();
  for (let position = commits.length - 1; position >= 0; position--) {
    const commit = commits[position]!;
    if (!isReached[commit]) continue;
    if (rootTrees[position]! >= directories.readCount) return undefined;
    if (columns.some((trees) => trees[position] !== NONE)) {
      kept.push(position);
      for (let link = parentStarts[position]!; link < parentStarts[position + 1]!; link++)
        isReached[parents[link]!] = 1;
    } else if (isTip.has(commit)) {
      return undefined;
    }
  }
  return keeping(table, walk, kept.pack().reverse());
}

/**
 * Narrows the walk of one package to the commits that its tips rest on, and reads no more trees than that takes.
 * A commit without the package has no image, so what lies behind it cannot count. For a young package that is most.
 * The commits left out stay undone, so this is for a first split alone: later ones would list them again and again.
 */
export async function withinLifetime(
  table: CommitTable,
  walk: Walk,
  directories: Directories,
  tips: readonly string[],
): Promise<Walk> {
  const numbers = tips.map((tip) => table.ids.findHex(tip));
  for (const share of LIFETIME_SHARES) {
    await directories.readOn(share);
    const lifetime = lifetimeSoFar(table, walk, directories, numbers);
    if (lifetime) return lifetime;
  }
  return walk;
}
