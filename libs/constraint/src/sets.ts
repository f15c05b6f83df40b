import { compareText } from '@kerf/diagnostics';
import { fromNormalized, type Version } from './version';

/** A place between versions: just below `version`, or just above it. */
export interface Edge {
  readonly version: Version;
  readonly above: boolean;
  /** Orders as text among other edges and among version keys. */
  readonly key: string;
}

/** A set of versions. Equal sets have equal fields, whatever text they were parsed from. */
export interface Constraint {
  /** Ascending. The set starts at the first edge, stops at the second, starts again at the third, and so on. */
  readonly edges: readonly Edge[];
  /** Whether named branches are in the set, as a rule. */
  readonly anyBranch: boolean;
  /** The named branches that go against that rule, sorted. */
  readonly exceptions: readonly string[];
}

export const LOWEST_VERSION: Version = fromNormalized('0.0.0.0-dev');
export const NO_VERSION: Constraint = { edges: [], anyBranch: false, exceptions: [] };
export const ANY_VERSION: Constraint = { edges: [below(LOWEST_VERSION)], anyBranch: true, exceptions: [] };
export const ANY_NUMBER: Constraint = { ...ANY_VERSION, anyBranch: false };

export function below(version: Version): Edge {
  return { version, above: false, key: version.key };
}

export function above(version: Version): Edge {
  return { version, above: true, key: `${version.key}+` };
}

/** The numbered versions between two edges; without `end`, all from `start` on. */
export function between(start: Edge, end?: Edge): Constraint {
  if (end && end.key <= start.key) return NO_VERSION;
  return { edges: end ? [start, end] : [start], anyBranch: false, exceptions: [] };
}

export function exactly(version: Version): Constraint {
  if (version.isBranch) return { edges: [], anyBranch: false, exceptions: [version.normalized] };
  return between(below(version), above(version));
}

export function matches(constraint: Constraint, version: Version): boolean {
  if (version.isBranch) return holdsBranch(constraint, version.normalized);
  let inside = false;
  for (const edge of constraint.edges) {
    if (edge.key > version.key) break;
    inside = !inside;
  }
  return inside;
}

export function intersect(...constraints: readonly Constraint[]): Constraint {
  return combineAll(constraints, (inA, inB) => inA && inB) ?? ANY_VERSION;
}

export function union(...constraints: readonly Constraint[]): Constraint {
  return combineAll(constraints, (inA, inB) => inA || inB) ?? NO_VERSION;
}

export function complement(constraint: Constraint): Constraint {
  return subtract(ANY_VERSION, constraint);
}

export function isEmpty(constraint: Constraint): boolean {
  return constraint.edges.length === 0 && !constraint.anyBranch && constraint.exceptions.length === 0;
}

/** The search asks this very often, so it builds no set. */
export function intersects(a: Constraint, b: Constraint): boolean {
  for (let inA = 0, inB = 0; inA < a.edges.length && inB < b.edges.length;) {
    const endOfA = a.edges[inA + 1];
    const endOfB = b.edges[inB + 1];
    if (endOfA && endOfA.key <= b.edges[inB]!.key) inA += 2;
    else if (endOfB && endOfB.key <= a.edges[inA]!.key) inB += 2;
    else return true;
  }
  const isInBoth = (name: string): boolean => holdsBranch(a, name) && holdsBranch(b, name);
  return (a.anyBranch && b.anyBranch) || a.exceptions.some(isInBoth) || b.exceptions.some(isInBoth);
}

export function isSubset(part: Constraint, whole: Constraint): boolean {
  return isEmpty(subtract(part, whole));
}

export function isSameSet(a: Constraint, b: Constraint): boolean {
  return isEmpty(combine(a, b, (inA, inB) => inA !== inB));
}

/** Where the set's numbered versions start: `8.1.0.0-dev`, inclusive, for `^8.1`. */
export function lowerBound(constraint: Constraint): { version: Version; inclusive: boolean } | undefined {
  const [first] = constraint.edges;
  return first && { version: first.version, inclusive: !first.above };
}

/** The set with its last range left open: `^7.4 || ^8.0` gives `>=7.4`. */
export function withoutUpperBound(constraint: Constraint): Constraint {
  const { edges } = constraint;
  return edges.length % 2 === 0 ? { ...constraint, edges: edges.slice(0, -1) } : constraint;
}

function subtract(a: Constraint, b: Constraint): Constraint {
  return combine(a, b, (inA, inB) => inA && !inB);
}

function holdsBranch(constraint: Constraint, name: string): boolean {
  return constraint.anyBranch !== constraint.exceptions.includes(name);
}

type Operator = (inA: boolean, inB: boolean) => boolean;

/** By halves, so that a list of thousands of versions does not take quadratic time. */
function combineAll(constraints: readonly Constraint[], holds: Operator): Constraint | undefined {
  if (constraints.length < 2) return constraints[0];
  const half = constraints.length >> 1;
  const [a, b] = [combineAll(constraints.slice(0, half), holds), combineAll(constraints.slice(half), holds)];
  return a && b && combine(a, b, holds);
}

/** Sweeps over the edges of both sets, and keeps those at which the answer of `holds` changes. */
function combine(a: Constraint, b: Constraint, holds: Operator): Constraint {
  const edges: Edge[] = [];
  let [passedA, passedB] = [0, 0];
  for (;;) {
    const [nextA, nextB] = [a.edges[passedA], b.edges[passedB]];
    const edge = nextA && (!nextB || nextA.key <= nextB.key) ? nextA : nextB;
    if (!edge) break;
    if (nextA?.key === edge.key) passedA += 1;
    if (nextB?.key === edge.key) passedB += 1;
    if (holds(passedA % 2 === 1, passedB % 2 === 1) !== (edges.length % 2 === 1)) edges.push(edge);
  }
  const anyBranch = holds(a.anyBranch, b.anyBranch);
  const exceptions = [...new Set([...a.exceptions, ...b.exceptions])]
    .filter((name) => holds(holdsBranch(a, name), holdsBranch(b, name)) !== anyBranch)
    .sort(compareText);
  return { edges, anyBranch, exceptions };
}
