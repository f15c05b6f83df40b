import type { CommitLinks, Repository } from '@kerf/git';
import { NONE } from '../int-list';
import type { SplitSpec } from '../types';
import type { CommitTable } from '../walk/commit-table';
import type { Walk } from '../walk/commits';
import type { TreeColumn } from '../walk/directories';
import type { ImageGraph } from './image-graph';

type Links = ReadonlyMap<string, CommitLinks>;

/** The histories that merges of the walk brought in from other repositories. */
export interface Imports {
  /** For each commit of the table, the root that its first parents lead to. */
  roots: Int32Array;
  links: Links;
}

async function readLinks(repository: Repository, tips: readonly string[]): Promise<Links> {
  const links = new Map<string, CommitLinks>();
  await repository.listCommits(tips, [], (commit) => links.set(commit.id, commit));
  return links;
}

export async function findImports(repository: Repository, table: CommitTable, walk: Walk): Promise<Imports> {
  const roots = new Int32Array(table.ids.size);
  table.firstParents.pack().forEach((parent, commit) => (roots[commit] = parent === NONE ? commit : roots[parent]!));
  const tips: string[] = [];
  walk.commits.forEach((commit, position) => {
    for (let link = walk.parentStarts[position]! + 1; link < walk.parentStarts[position + 1]!; link++) {
      if (roots[walk.parents[link]!] !== roots[commit]) tips.push(table.ids.hex(walk.parents[link]!));
    }
  });
  return { roots, links: await readLinks(repository, tips) };
}

export interface OutsideSettings {
  table: CommitTable;
  walk: Walk;
  graph: ImageGraph;
  /** The package's own directory, before excludes. */
  directory: TreeColumn;
  /** Given for a package that follows `git subtree`. */
  imports?: Imports;
}

/** The commits in a package's history that kerf did not make: those of an adopted mirror, or of an imported repository. */
export class OutsideHistory {
  private readonly ties: Map<number, number> = new Map();
  /** For each image, one bit for each head that it reaches. */
  private readonly headsReached: bigint[] = [];
  private heads: number[] = [];

  private constructor(private readonly settings: OutsideSettings) {}

  static async open(repository: Repository, spec: SplitSpec, settings: OutsideSettings): Promise<OutsideHistory> {
    const { table, graph } = settings;
    const { ties = {}, heads = [] } = spec.continuation ?? {};
    const isNew = (id: string): boolean => graph.ids.findHex(id) === NONE;
    const links = await readLinks(repository, [...new Set([...heads, ...Object.values(ties)])].filter(isNew));
    const outside = new OutsideHistory(settings);
    outside.heads = heads.map((head) => graph.addExisting(head, links));
    for (const [commit, image] of Object.entries(ties)) {
      outside.ties.set(table.ids.findHex(commit), graph.addExisting(image, links));
    }
    return outside;
  }

  /** The mirror commit that stands for a commit of the table. */
  tieOf(commit: number): number {
    return this.ties.get(commit) ?? NONE;
  }

  /**
   * A merged commit stands for itself if it comes from another root and either is exactly the package's directory, as
   * after `git subtree add`, or has a root that the package's history has too, as after `git subtree pull`.
   */
  originalOf(position: number, parent: number, images: Int32Array): number {
    const { table, walk, graph, directory, imports } = this.settings;
    const commit = walk.commits[position]!;
    if (!imports || imports.roots[parent] === imports.roots[commit]) return NONE;
    const id = table.ids.hex(parent);
    const tree = directory.trees[position]!;
    const isAdded = tree !== NONE && imports.links.get(id)?.tree === directory.ids.hex(tree);
    const root = graph.ids.findHex(table.ids.hex(imports.roots[parent]!));
    const isPulled = root !== NONE && graph.reaches(images[table.firstParents.items[commit]!]!, root);
    return isAdded || isPulled ? graph.addExisting(id, imports.links) : NONE;
  }

  /** `reused`, or else another parent with its tree, if it reaches every head that the parents reach. */
  keepingHeads(reused: number, parents: readonly number[]): number {
    if (this.heads.length === 0 || parents.length === 1) return reused;
    const treeOf = this.settings.graph.treeOf.items;
    const wanted = parents.reduce((heads, parent) => heads | this.headsOf(parent), 0n);
    const fits = (parent: number): boolean => treeOf[parent] === treeOf[reused] && this.headsOf(parent) === wanted;
    return fits(reused) ? reused : (parents.findLast(fits) ?? NONE);
  }

  private headsOf(image: number): bigint {
    const { headsReached } = this;
    for (let next = headsReached.length; next <= image; next++) {
      const head = this.heads.indexOf(next);
      let reached = head < 0 ? 0n : 1n << BigInt(head);
      for (const parent of this.settings.graph.parentsOf(next)) reached |= headsReached[parent]!;
      headsReached.push(reached);
    }
    return headsReached[image]!;
  }
}
