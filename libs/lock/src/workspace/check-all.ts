import type { Diagnostic } from '@kerf/diagnostics';
import { findConstraintClashes, type Workspace } from '@kerf/workspace';
import { checkWorkspace } from './check';

/** What `kerf check` reports: the faults that stop a push, and members' constraints that cannot hold together. */
export async function checkAll(workspace: Workspace): Promise<Diagnostic[]> {
  const faults = await checkWorkspace(workspace);
  // A fresh lock proves that the constraints hold, also where a `replace` or `provide` reconciles them.
  if (workspace.config.lock && faults.length === 0) return faults;
  const reported = new Set(faults.map(({ message }) => message));
  return [...findConstraintClashes(workspace).filter(({ message }) => !reported.has(message)), ...faults];
}
