import { type Diagnostic, KerfError } from '@kerf/diagnostics';
import { checkGenerated, type Workspace } from '@kerf/workspace';
import { KERF_LOCK } from '../kerf-lock/format';
import { stalenessOfKerfLock } from '../kerf-lock/freshness';
import { type KerfLockFile, readKerfLock } from '../kerf-lock/read';
import { rootFaults } from '../root-faults';
import { type Staleness, stalenessDiagnostics } from '../staleness';
import { outsideFeatureFaults } from './outside-features';
import { planShippedLocks } from './shipped';
import { siblingFaults } from './siblings';
import { knownStates } from './states';

/** Keeps one step's error from hiding what the others find. */
async function faultsOf(step: () => Diagnostic[] | Promise<Diagnostic[]>): Promise<Diagnostic[]> {
  try {
    return await step();
  } catch (error) {
    if (error instanceof KerfError) return [...error.diagnostics];
    throw error;
  }
}

async function stalenessOfLocks(workspace: Workspace, lock: KerfLockFile | undefined): Promise<Staleness[]> {
  const reasons = stalenessOfKerfLock(workspace, lock);
  if (!lock || reasons.length > 0) return reasons;
  const shipped = await planShippedLocks(workspace, lock);
  return shipped.map(({ member, change }) => ({ kind: 'shipped', member, path: change.path, missing: !change.before }));
}

/** Every fault in kerf.lock, the shipped locks and the links that they rest on. */
export async function checkWorkspaceLock(workspace: Workspace): Promise<Diagnostic[]> {
  if (!workspace.config.lock) return siblingFaults(workspace, knownStates(workspace, undefined));
  let lock: KerfLockFile | undefined;
  const ofLocks = await faultsOf(async () => {
    lock = await readKerfLock(workspace);
    return stalenessDiagnostics(KERF_LOCK, await stalenessOfLocks(workspace, lock), workspace.source.kind);
  });
  return [
    ...[...workspace.members.values()].flatMap(({ manifestFile }) => rootFaults(manifestFile)),
    ...siblingFaults(workspace, knownStates(workspace, lock)),
    ...(lock ? outsideFeatureFaults(workspace, lock) : []),
    ...ofLocks,
  ];
}

/** Every fault that can be found offline, from the workspace's own source alone: a work tree, the index or a commit. */
export async function checkWorkspace(workspace: Workspace): Promise<Diagnostic[]> {
  return (await Promise.all([checkGenerated(workspace), checkWorkspaceLock(workspace)])).flat();
}
