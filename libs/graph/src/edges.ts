import type { GraphEdge } from './types';

/** Looks up the edges that have a node at the given end. */
export function edgesBy(edges: readonly GraphEdge[], end: 'from' | 'to'): (id: string) => readonly GraphEdge[] {
  const index = new Map<string, GraphEdge[]>();
  for (const edge of edges) {
    const known = index.get(edge[end]);
    if (known) known.push(edge);
    else index.set(edge[end], [edge]);
  }
  return (id) => index.get(id) ?? [];
}
