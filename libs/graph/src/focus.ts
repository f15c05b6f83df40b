import { edgesBy } from './edges';
import type { Graph, GraphEdge } from './types';

/** The edges within `depth` requirements of `start`. Links between features are free, so that a chain shows whole. */
function reach(graph: Graph, start: readonly string[], depth: number, end: 'from' | 'to'): GraphEdge[] {
  const links = graph.edges.filter(({ kind }) => kind !== 'offers');
  const edgesAt = edgesBy(links, end);
  const features = new Set(graph.nodes.filter(({ kind }) => kind === 'feature').map(({ id }) => id));
  const seen = new Set<string>();
  const found: GraphEdge[] = [];
  let level = [...start];
  for (let distance = 0; distance < depth && level.length > 0; distance++) {
    const next: string[] = [];
    for (const id of level) {
      if (seen.has(id)) continue;
      seen.add(id);
      for (const edge of edgesAt(id)) {
        const other = end === 'from' ? edge.to : edge.from;
        found.push(edge);
        const continuesChain = features.has(other) && features.has(edge.to);
        const queue = continuesChain ? level : next;
        if (edge.kind !== 'excludes') queue.push(other);
      }
    }
    level = next;
  }
  return found;
}

/** Narrows a graph to one member and its features, with what they need and what uses them. */
export function focusGraph(graph: Graph, member: string, depth: number = 1): Graph {
  const own = graph.nodes.filter((node) => node.package === member).map(({ id }) => id);
  const kept = new Set([...reach(graph, own, depth, 'from'), ...reach(graph, own, depth, 'to')]);
  const ids = new Set([...own, ...[...kept].flatMap(({ from, to }) => [from, to])]);
  const joinsKeptNodes = ({ kind, from, to }: GraphEdge): boolean => kind === 'offers' && ids.has(from) && ids.has(to);
  return {
    nodes: graph.nodes.filter(({ id }) => ids.has(id)),
    edges: graph.edges.filter((edge) => kept.has(edge) || joinsKeptNodes(edge)),
    focus: member,
  };
}
