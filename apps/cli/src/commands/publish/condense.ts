import { count, type Diagnostic } from '@kerf/diagnostics';

const SHOWN_IN_FULL = 3;

function firstFew(alike: readonly Diagnostic[]): readonly Diagnostic[] {
  const last = alike[SHOWN_IN_FULL - 1];
  if (!last || alike.length === SHOWN_IN_FULL) return alike;
  const note = `The same goes for ${count(alike.length - SHOWN_IN_FULL, 'more mirror')}; --json lists each.`;
  return [...alike.slice(0, SHOWN_IN_FULL - 1), { ...last, details: [...(last.details ?? []), note] }];
}

/** One wrong token fails every mirror in the same way. The table names them all, so a few in full will do. */
export function condense(faults: readonly Diagnostic[]): Diagnostic[] {
  const kinds = new Map<string, Diagnostic[]>();
  for (const [index, fault] of faults.entries()) {
    const kind = /^(remote|mirror)-/.test(fault.code) ? `${fault.code} ${fault.hint}` : String(index);
    kinds.set(kind, [...(kinds.get(kind) ?? []), fault]);
  }
  return [...kinds.values()].flatMap(firstFew);
}
