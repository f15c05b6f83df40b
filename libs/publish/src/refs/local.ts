import type { Ref, Repository } from '@kerf/git';
import type { SourceRef } from '../types';

export const UPSTREAM = 'origin';

export function fullNameOf({ kind, name }: Pick<SourceRef, 'kind' | 'name'>): string {
  return `refs/${kind === 'tag' ? 'tags' : 'heads'}/${name}`;
}

/** `main` for `refs/heads/main`, and `v1.0.0` for `refs/tags/v1.0.0`. */
export function shortNameOf(ref: string): string {
  return ref.replace(/^refs\/(heads|tags)\//, '');
}

/** A remote-tracking branch counts as the branch of that name. Undefined for a tag of a tree or a file. */
export function toSourceRef({ name: fullName, id, commit }: Ref): SourceRef | undefined {
  const [, namespace, name] = /^refs\/(heads|tags|remotes\/[^/]+)\/(.+)$/.exec(fullName) ?? [];
  if (!name || !commit) return undefined;
  return namespace === 'tags'
    ? { kind: 'tag', name, commit, ...(id !== commit && { annotation: id }) }
    : { kind: 'branch', name, commit };
}

/** Every branch, then every tag. A clone has most branches only as `origin/*`, so these count unless there is a local one. */
export async function listSourceRefs(repository: Repository): Promise<SourceRef[]> {
  const byName = new Map<string, SourceRef>();
  for (const ref of await repository.listRefs('refs/heads', `refs/remotes/${UPSTREAM}`, 'refs/tags')) {
    const source = toSourceRef(ref);
    if (source && !byName.has(fullNameOf(source))) byName.set(fullNameOf(source), source);
  }
  return [...byName.values()];
}
