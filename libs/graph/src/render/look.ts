import type { EdgeKind, Graph, GraphNode } from '../types';

export const FILLS = { member: '#e8f0fe', feature: '#fef3d6', outside: '#f1f3f4', focus: '#aecbfa' } as const;

export const EDGE_LOOKS: Record<EdgeKind, { color: string; dashed: boolean; label?: string }> = {
  require: { color: '#5f6368', dashed: false },
  'require-dev': { color: '#9aa0a6', dashed: true, label: 'dev' },
  offers: { color: '#b06000', dashed: true },
  'require-feature': { color: '#b06000', dashed: false, label: 'turns on' },
  implies: { color: '#188038', dashed: false, label: 'implies' },
  excludes: { color: '#c5221f', dashed: true, label: 'excludes' },
};

export function lookOf(graph: Graph, node: GraphNode): keyof typeof FILLS {
  return node.id === graph.focus ? 'focus' : node.kind;
}

/** Control characters would end a line in Mermaid and DOT, steer a terminal, and are not allowed in XML. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029\ufffe\uffff]+/gu, ' ').trim();
}
