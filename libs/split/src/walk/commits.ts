import { IdTable, type Repository } from '@kerf/git';
import { IntList, NONE } from '../int-list';
import type { CommitTable } from './commit-table';

/** The commits to split, parents first. The arrays go by position in the walk. */
export interface Walk {
  /** Numbers in the commit table. */
  commits: Int32Array;
  rootTrees: Int32Array;
  /** A position's parents are those from its start to the next position's. */
  parentStarts: Int32Array;
  parents: Int32Array;
}

export interface WalkRequest {
  tips: readonly string[];
  /** These and their ancestors count as if they did not exist. */
  cutOff: readonly string[];
  /** Whether a commit of the table needs no more work. Then neither do its ancestors. */
  isDone(commit: number): boolean;
  /** Hears of each commit's tree as soon as it is known, and numbers it. */
  addRootTree(id: string): number;
}

interface Listed {
  rootTree: number;
  parents: number[];
}

/** The commits as git lists them. All numbers but those of `inTable` refer to `met`. */
interface Listing {
  met: IdTable;
  /** Undefined for a commit that is done or cut off. */
  listed: (Listed | undefined)[];
  /** The number in the commit table of a commit that is done, else `NONE`. */
  inTable: number[];
  order: number[];
}

/**
 * Git is stopped when no commit is awaited, rather than told where to stop:
 * the cache may know commits that the repository has since lost.
 */
async function listUndone(repository: Repository, table: CommitTable, request: WalkRequest): Promise<Listing> {
  const { met, listed, inTable, order }: Listing = {
    met: new IdTable(table.ids.idSize),
    listed: [],
    inTable: [],
    order: [],
  };
  let awaited = 0;
  const meet = (id: string): number => {
    const number = met.addHex(id);
    if (number < inTable.length) return number;
    const known = table.ids.size === 0 ? NONE : table.ids.findHex(id);
    const isDone = known !== NONE && request.isDone(known);
    inTable.push(isDone ? known : NONE);
    listed.push(undefined);
    if (!isDone) awaited++;
    return number;
  };
  const tips = request.tips.filter((tip) => inTable[meet(tip)] === NONE);
  const stop = new AbortController();
  await repository.listCommits(
    tips,
    request.cutOff,
    ({ id, tree, parents }) => {
      const number = met.findHex(id);
      if (number === NONE || inTable[number] !== NONE) return;
      listed[number] = { rootTree: request.addRootTree(tree), parents: parents.map(meet) };
      order.push(number);
      if (--awaited === 0) stop.abort();
    },
    stop.signal,
  );
  return { met, listed, inTable, order };
}

/** Oldest first as far as the dates tell, which keeps searches of ancestry short. */
function parentsFirst({ listed, order }: Listing): number[] {
  const sorted: number[] = [];
  const isPlaced = new Uint8Array(listed.length);
  const isOpen = (commit: number): boolean => listed[commit] !== undefined && !isPlaced[commit];
  const stack = [...order];
  for (let commit = stack.pop(); commit !== undefined; commit = stack.pop()) {
    if (!isOpen(commit)) continue;
    const parent = listed[commit]!.parents.find(isOpen);
    if (parent === undefined) {
      isPlaced[commit] = 1;
      sorted.push(commit);
    } else {
      stack.push(commit, parent);
    }
  }
  return sorted;
}

/** Finds the commits that need work, and adds the new ones to the table. */
export async function walkCommits(repository: Repository, table: CommitTable, request: WalkRequest): Promise<Walk> {
  const listing = await listUndone(repository, table, request);
  const { met, listed, inTable } = listing;
  const sorted = parentsFirst(listing);
  const commits = new Int32Array(sorted.length);
  const rootTrees = new Int32Array(sorted.length);
  const parentStarts = new Int32Array(sorted.length + 1);
  const parents = new IntList();
  sorted.forEach((number, position) => {
    const commit = listed[number]!;
    const start = parents.length;
    for (const parent of commit.parents) if (inTable[parent] !== NONE) parents.push(inTable[parent]!);
    commits[position] = inTable[number] = table.ids.addFrom(met, number);
    if (commits[position] === table.firstParents.length) {
      table.firstParents.push(parents.length > start ? parents.items[start]! : NONE);
    }
    rootTrees[position] = commit.rootTree;
    parentStarts[position + 1] = parents.length;
  });
  return { commits, rootTrees, parentStarts, parents: parents.pack() };
}
