import type { PackWriter } from '@kerf/git';
import type { HistoryMode } from '../types';
import { commitBody, foldedBody } from './commit-body';
import type { ImageGraph } from './image-graph';
import { TextStore } from './text-store';

const TREE = Buffer.from('tree ');
const PARENT = Buffer.from('parent ');
const NEWLINE = 0x0a;
const LONGEST_LINK = 80;

/** Makes the commits of all packages. What they take from a monorepo commit is prepared once. */
export class CommitWriter {
  created = 0;
  private readonly bodies: TextStore;
  private readonly foldedBodies: TextStore;
  private scratch: Buffer = Buffer.alloc(0);

  constructor(
    private readonly pack: PackWriter,
    walkLength: number,
  ) {
    this.bodies = new TextStore(walkLength);
    this.foldedBodies = new TextStore(walkLength);
  }

  /** Takes the monorepo's commit object at a position of the walk. */
  addSource(position: number, source: Buffer): void {
    this.bodies.set(position, commitBody(source));
  }

  /** Writes the image of the commit at a position, adds it to the graph and returns its number there. */
  write(graph: ImageGraph, mode: HistoryMode, position: number, tree: number, parents: readonly number[]): number {
    const body = this.bodyAt(position, mode);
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

  private bodyAt(position: number, mode: HistoryMode): Buffer {
    const body = this.bodies.get(position)!;
    if (mode !== '<1.8.2') return body;
    return this.foldedBodies.get(position) ?? this.foldedBodies.set(position, foldedBody(body.toString('latin1')));
  }
}
