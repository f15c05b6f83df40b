import { join } from 'node:path';
import { missingObject } from '../errors';
import { headerValues, linksOf } from '../objects/commit';
import type { CommitLinks, Layout } from '../types';
import { readNote } from './files';
import type { ObjectStore } from './object-store';

interface DatedCommit extends CommitLinks {
  committedAt: number;
}

/** Walks history. isomorphic-git's `log` starts from one commit only, and decodes every message. */
export class CommitGraph {
  /** The commits whose parents a shallow clone lacks. */
  private readonly edge: ReadonlySet<string>;

  constructor(
    private readonly objects: ObjectStore,
    { commonDir }: Layout,
  ) {
    this.edge = new Set(readNote(join(commonDir, 'shallow'))?.split('\n'));
  }

  /** Newest first. It passes over the commits in `seen`, and adds those that it meets. */
  async *walk(tips: readonly string[], seen: Set<string> = new Set()): AsyncGenerator<CommitLinks> {
    const oldestFirst: DatedCommit[] = [];
    const meet = async (ids: readonly string[]): Promise<void> => {
      for (const id of ids) {
        if (seen.has(id)) continue;
        seen.add(id);
        const commit = await this.read(id);
        let [low, high] = [0, oldestFirst.length];
        while (low < high) {
          const middle = (low + high) >>> 1;
          if (oldestFirst[middle]!.committedAt < commit.committedAt) low = middle + 1;
          else high = middle;
        }
        oldestFirst.splice(low, 0, commit);
      }
    };
    await meet(tips);
    for (let commit = oldestFirst.pop(); commit; commit = oldestFirst.pop()) {
      const { id, tree, parents } = commit;
      yield { id, tree, parents };
      await meet(parents);
    }
  }

  async ancestorsOf(tips: readonly string[]): Promise<Set<string>> {
    const ancestors = new Set<string>();
    for await (const { id } of this.walk(tips)) ancestors.add(id);
    return ancestors;
  }

  private async read(id: string): Promise<DatedCommit> {
    const object = await this.objects.read(id);
    if (object?.type !== 'commit') throw missingObject(id);
    const { tree, parents } = linksOf(object);
    const committedAt = Number(headerValues(object.content, 'committer')[0]?.split(' ').at(-2)) || 0;
    return { id, tree, parents: this.edge.has(id) ? [] : parents, committedAt };
  }
}
