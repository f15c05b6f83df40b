import { ID_SIZE, type IdTable, type ObjectStream, type Repository, toRawName } from '@kerf/git';
import { NONE } from '../int-list';
import { PathNode } from './path-node';

/** A directory in each commit of a walk. */
export interface TreeColumn {
  ids: IdTable;
  /** By position in the walk: a number in `ids`, or `NONE`. */
  trees: Int32Array;
}

/** Follows some directories through many root trees. Each tree on the way is read once, by one stream for each depth. */
export class Directories {
  private readonly root: PathNode;
  private readonly nodes: ReadonlyMap<string, PathNode>;
  private readonly levels: PathNode[][] = [];
  private streams: ObjectStream[];
  private requested = 0;
  private shared?: { rootTrees: Int32Array; columns: Map<PathNode, Int32Array> };

  /** `share` is the part of the root trees to read, counted from the first that is added. */
  constructor(
    private readonly repository: Repository,
    paths: readonly string[],
    private share: number,
  ) {
    this.root = new PathNode(ID_SIZE[repository.objectFormat]);
    const descend = (path: string): PathNode =>
      (path === '' ? [] : toRawName(path).split('/')).reduce((node, name) => node.child(name), this.root);
    this.nodes = new Map(paths.map((path) => [path, descend(path)]));
    for (let level = [this.root]; level.length > 0; level = level.flatMap((node) => [...node.children.values()])) {
      this.levels.push(level);
    }
    this.streams = this.openStreams();
  }

  get paths(): string[] {
    return [...this.nodes.keys()];
  }

  /** After `finish`, the root trees with lower numbers are read. */
  get readCount(): number {
    return this.requested;
  }

  /** Returns the tree's number, for `column`. */
  addRootTree(id: string): number {
    const tree = this.root.trees.addHex(id);
    this.requestShare();
    return tree;
  }

  /** Reads what is left of the share. Every stream is ended, also after one has failed. */
  async finish(): Promise<void> {
    const failures: unknown[] = [];
    for (const stream of this.streams) await stream.end().catch((error: unknown) => failures.push(error));
    if (failures.length > 0) throw failures[0];
  }

  /** After `finish`, reads on to a larger share. */
  async readOn(share: number): Promise<void> {
    this.share = share;
    this.shared = undefined;
    this.streams = this.openStreams();
    this.requestShare();
    await this.finish();
  }

  /** The trees that were met but not read, because no other path lies below them. */
  unreadTrees(): string[] {
    const leaves = [...this.nodes.values()].filter(({ children }) => children.size === 0);
    return leaves.flatMap(({ trees }) => Array.from({ length: trees.size }, (_, tree) => trees.hex(tree)));
  }

  /** One of the paths in each of the root trees. It means nothing for those that are not read. */
  column(path: string, rootTrees: Int32Array): TreeColumn {
    const node = this.nodes.get(path)!;
    return { ids: node.trees, trees: this.treesOf(node, rootTrees) };
  }

  private openStreams(): ObjectStream[] {
    return this.levels.map((level) => streamFor(this.repository, level));
  }

  private requestShare(): void {
    const { trees, stream } = this.root;
    for (; this.requested < trees.size * this.share; this.requested++) stream?.requestFrom(trees, this.requested);
  }

  private treesOf(node: PathNode, rootTrees: Int32Array): Int32Array {
    if (!node.parent) return rootTrees;
    if (this.shared?.rootTrees !== rootTrees) this.shared = { rootTrees, columns: new Map() };
    const { columns } = this.shared;
    const trees = columns.get(node) ?? lookUp(node.treesByParentTree(), this.treesOf(node.parent, rootTrees));
    if (node.children.size > 1) columns.set(node, trees);
    return trees;
  }
}

export function lookUp(table: Int32Array, keys: Int32Array): Int32Array {
  const values = new Int32Array(keys.length);
  for (let index = 0; index < keys.length; index++) values[index] = keys[index] === NONE ? NONE : table[keys[index]!]!;
  return values;
}

function streamFor(repository: Repository, level: readonly PathNode[]): ObjectStream {
  const askers: PathNode[] = [];
  let answered = 0;
  const stream = repository.streamObjects((content) => askers[answered++]!.read(content));
  for (const node of level.filter(({ children }) => children.size > 0)) {
    node.stream = {
      requestFrom(ids, tree) {
        askers.push(node);
        stream.requestFrom(ids, tree);
      },
    };
  }
  return stream;
}
