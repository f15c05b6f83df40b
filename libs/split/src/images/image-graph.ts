import { type CommitLinks, IdTable, missingObject } from '@kerf/git';
import { IntList, NONE } from '../int-list';
import type { Image } from '../types';

export interface StoredGraph {
  ids: Buffer;
  trees: Buffer;
  treeOf: Int32Array;
  generations: Int32Array;
  parentStarts: Int32Array;
  parents: Int32Array;
}

/** A package's own history. Parents have lower numbers than their children. */
export class ImageGraph {
  readonly ids: IdTable;
  readonly trees: IdTable;
  /** For each image, a number in `trees`. */
  readonly treeOf: IntList;
  /** The length of each image's longest line of ancestors. */
  private readonly generations: IntList;
  private readonly parentStarts: IntList;
  private readonly parents: IntList;

  /** For an image, the last one that was found to reach it. Merges ask about one ancestor again and again. */
  private readonly reachedFrom: IntList = new IntList();
  private readonly visitedIn: IntList = new IntList();
  private readonly queue: IntList = new IntList();
  private searches = 0;

  constructor(idSize: number, stored?: StoredGraph) {
    this.ids = new IdTable(idSize, stored?.ids);
    this.trees = new IdTable(idSize, stored?.trees);
    this.treeOf = new IntList(stored?.treeOf);
    this.generations = new IntList(stored?.generations);
    this.parentStarts = new IntList(stored?.parentStarts ?? Int32Array.of(0));
    this.parents = new IntList(stored?.parents);
  }

  store(): StoredGraph {
    return {
      ids: this.ids.pack(),
      trees: this.trees.pack(),
      treeOf: this.treeOf.pack(),
      generations: this.generations.pack(),
      parentStarts: this.parentStarts.pack(),
      parents: this.parents.pack(),
    };
  }

  describe(image: number): Image | undefined {
    return image === NONE
      ? undefined
      : { commit: this.ids.hex(image), tree: this.trees.hex(this.treeOf.items[image]!) };
  }

  parentsOf(image: number): Int32Array {
    return this.parents.items.subarray(this.parentStarts.items[image], this.parentStarts.items[image + 1]);
  }

  /** Completes the image that was just added to `ids`, unless it was there before. Returns it. */
  link(image: number, tree: number, parents: readonly number[]): number {
    if (image < this.treeOf.length) return image;
    let generation = 0;
    for (const parent of parents) {
      this.parents.push(parent);
      generation = Math.max(generation, this.generations.items[parent]! + 1);
    }
    this.treeOf.push(tree);
    this.generations.push(generation);
    this.parentStarts.push(this.parents.length);
    return image;
  }

  /** Adds a commit that exists already, with its ancestors, which `history` must hold. */
  addExisting(id: string, history: ReadonlyMap<string, CommitLinks>): number {
    const stack = [id];
    for (let next = stack.pop(); next !== undefined; next = stack.pop()) {
      if (this.ids.findHex(next) !== NONE) continue;
      const commit = history.get(next);
      if (!commit) throw missingObject(next);
      const parents = commit.parents.map((parent) => this.ids.findHex(parent));
      if (parents.includes(NONE)) stack.push(next, ...commit.parents);
      else this.link(this.ids.addHex(next), this.trees.addHex(commit.tree), parents);
    }
    return this.ids.findHex(id);
  }

  /** Whether `ancestor` is `image` or lies in its history. */
  reaches(image: number, ancestor: number): boolean {
    if (image <= ancestor) return image === ancestor;
    while (this.reachedFrom.length <= image) {
      this.reachedFrom.push(NONE);
      this.visitedIn.push(0);
    }
    const isReached = this.reachedFrom.items[ancestor] === image || this.search(image, ancestor);
    if (isReached) this.reachedFrom.items[ancestor] = image;
    return isReached;
  }

  private search(start: number, ancestor: number): boolean {
    const generations = this.generations.items;
    const parentStarts = this.parentStarts.items;
    const parents = this.parents.items;
    const visitedIn = this.visitedIn.items;
    const shortcut = this.reachedFrom.items[ancestor];
    const search = ++this.searches;
    const { queue } = this;
    queue.length = 0;
    queue.push(start);
    for (let index = 0; index < queue.length; index++) {
      const image = queue.items[index]!;
      for (let link = parentStarts[image]!; link < parentStarts[image + 1]!; link++) {
        const parent = parents[link]!;
        if (parent === ancestor || parent === shortcut) return true;
        if (parent < ancestor || generations[parent]! <= generations[ancestor]! || visitedIn[parent] === search)
          continue;
        visitedIn[parent] = search;
        queue.push(parent);
      }
    }
    return false;
  }
}
