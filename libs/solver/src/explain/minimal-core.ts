import { unique } from '../model/collections';
import { type Clause, Engine } from '../search/engine';
import type { Cause } from '../search/nodes';
import type { Failure } from '../search/search';

/** Shortening is a courtesy, so all its attempts together may look at only so many clauses. */
const CLAUSE_BUDGET = 3_000_000;

/** One line of an explanation: what all versions of a package, or one of its features, say about one other. */
export function statementOf(cause: Cause | undefined): string | undefined {
  if (cause?.kind !== 'link') return undefined;
  const { source, target } = cause;
  const subject = [source.release.name, source.kind === 'feature' ? source.feature : null];
  if (target.kind === 'feature') return JSON.stringify([...subject, 'implies', target.feature]);
  if (target.kind === 'ask') return JSON.stringify([...subject, 'asks', target.name, target.feature]);
  if (target.kind === 'need' && target.forFeature !== undefined) {
    return JSON.stringify([...subject, 'asks', target.link.name, target.forFeature]);
  }
  return JSON.stringify([...subject, target.kind, target.link.name]);
}

/** Drops each statement without which there is still no solution. A search's own proof takes many detours. */
export function minimalCore({ core, formula }: Failure): Clause<Cause>[] {
  const statements = new Map(core.map(({ cause }) => [cause, statementOf(cause)]));
  const budget = { left: CLAUSE_BUDGET };
  let kept = core;
  for (const statement of unique(statements.values()).reverse()) {
    const rest = kept.filter(({ cause }) => statements.get(cause) !== statement);
    if (statement === undefined || rest.length === kept.length) continue;
    kept = refute(rest, formula.graph.nodes.length - 1, budget) ?? kept;
  }
  return kept;
}

/** The core of the clauses, or nothing if they have a solution or the budget runs out. */
function refute(
  clauses: readonly Clause<Cause>[],
  variableCount: number,
  budget: { left: number },
): Clause<Cause>[] | undefined {
  if (budget.left < 0) return undefined;
  const engine = new Engine<Cause>(variableCount);
  for (const { literals, cause } of clauses) if (cause) engine.addClause([...literals], cause);
  engine.settle();
  // What is left open counts as false, so only a clause whose negative literals all fail asks for a decision.
  const isUnmet = ({ literals }: Clause<Cause>): boolean =>
    literals.every((literal) => (literal < 0 ? engine.valueOf(literal) < 0 : engine.valueOf(literal) <= 0));
  while ((budget.left -= clauses.length) >= 0 && !engine.refutation) {
    const open = clauses.find(isUnmet)?.literals.find((literal) => engine.valueOf(literal) === 0);
    if (open === undefined) return undefined;
    engine.decide(open);
  }
  return engine.refutation && engine.core();
}
