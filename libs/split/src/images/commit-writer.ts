import type { PackWriter } from '@kerf/git';
import type { HistoryMode } from '../types';
import { commitBody } from './commit-body';
import type { ImageGraph } from './image-graph';

const TREE = Buffer.from('tree ');
const PARENT = Buffer.from('parent ');
const NEWLINE = 0x0a;
const LONGEST_LINK = 80;

/** Makes the commits of all packages. What they take from a monorepo commit is prepared once. */
export class CommitWriter {
  created = 0;
  private readonly plainBodies: (Buffer | undefined)[];
  private readonly foldedBodies: (Buffer | undefined)[];
  private scratch: Buffer = Buffer.alloc(0);

  /** `sources` are the monorepo's commit objects, by position in the walk. */
  constructor(
    private readonly pack: PackWriter,
    private readonly sources: readonly (Buffer | undefined)[],
  ) {
    this.plainBodies = sources.map(() => undefined);
    this.foldedBodies = sources.map(() => undefined);
  }

  /** Writes the image of the commit at a position, adds it to the graph and returns its number there. */
  write(graph: ImageGraph, mode: HistoryMode, position: number, tree: number, parents: readonly number[]): number {
    const folds = mode === '<1.8.2';
    const body = ((folds ? this.foldedBodies : this.plainBodies)[position] ??= commitBody(
      this.sources[position]!,
      folds,
    ));
    const longest = body.length + (parents.length + 1) * LONGEST_LINK;
    if (longest > this.scratch.length) this.scratch = Buffer.allocUnsafe(longest * 2);
    const { scratch } = this;
    scratch.set(TREE);
    let end = graph.trees.writeHex(tree, scratch, TREE.length);
    scratch[end++] = NEWLINE;
    for (const parent of parents) {
      scratch.set(PARENT, end);
      end = graph.ids.writeHex(parent, scratch, end + PARENT.length);
      scratch[end++] = NEWLINE;
    }
    scratch.set(body, end);
    this.created++;
    const object = this.pack.add('commit', scratch.subarray(0, end + body.length));
    return graph.link(graph.ids.addFrom(this.pack.ids, object), tree, parents);
  }
}
