import { LOCK_NAME, type Workspace } from '@kerf/workspace';
import { type KerfLock, kerfLockToJson } from '../kerf-lock/format';
import { stalenessOfKerfLock } from '../kerf-lock/freshness';
import { type KerfLockFile, parseKerfLock } from '../kerf-lock/read';
import { lockChange, sidesOf, unlessBroken } from '../lock-file';
import { operationsBetween } from '../operations';
import { packagesOf } from '../resolution';
import { isPartial, type Scope } from '../resolve/update-scope';
import type { LockOptions, LockPlan, UpdateOptions } from '../types';
import { lockedWorkspace } from './locked-workspace';
import { lockOf, type Resolved, resolveWorkspace } from './resolve';
import { planShippedLocks } from './shipped';
import { currentStates } from './states';
import { scopeByGroup } from './update-scope';

async function planOf(
  workspace: Workspace,
  present: { bytes?: Buffer; lock?: KerfLock },
  { lock, warnings }: Resolved,
): Promise<LockPlan> {
  const json = kerfLockToJson(lock);
  // All else follows from the lock as it is read back, since that is what `check` and `install` will see.
  const written = parseKerfLock(workspace, Buffer.from(JSON.stringify(json)));
  const shipped = await planShippedLocks(workspace, written);
  const packages = packagesOf([...lock.resolutions.values()]);
  return {
    root: workspace.root,
    file: LOCK_NAME,
    changes: [...lockChange(LOCK_NAME, present.bytes, json, 'kerf'), ...shipped.map(({ change }) => change)],
    operations: operationsBetween(packagesOf([...(present.lock?.resolutions.values() ?? [])]), packages),
    size: packages.length,
    warnings,
    locked: lockedWorkspace(workspace, written),
  };
}

export async function planWorkspaceLock(workspace: Workspace, options: LockOptions): Promise<LockPlan> {
  const [bytes] = await workspace.source.read([LOCK_NAME]);
  const lock = bytes && parseKerfLock(workspace, bytes);
  const staleness = stalenessOfKerfLock(workspace, lock);
  const states = await currentStates(workspace, { lock, isFresh: staleness.length === 0 }, options.versions);
  const isSameVersion = ([name, { version }]: [string, { version: string }]): boolean =>
    lock?.members.get(name)?.version === version;
  if (lock && staleness.length === 0 && [...states].every(isSameVersion)) {
    return planOf(workspace, { bytes, lock }, { lock: lockOf(workspace, states, lock.resolutions), warnings: [] });
  }
  // With other repositories the versions stay where they can, but their URLs have to be read again.
  const hasMoved = staleness.some((reason) => reason.kind === 'setting-changed' && reason.key === 'repositories');
  const scope: Scope = { update: { kind: 'misfits' }, reread: hasMoved ? 'repositories' : undefined };
  const job = { workspace, options, states, previous: sidesOf(lock), taskOf: () => scope };
  return planOf(workspace, { bytes, lock }, await resolveWorkspace(job));
}

export async function planWorkspaceUpdate(workspace: Workspace, options: UpdateOptions): Promise<LockPlan> {
  const [bytes] = await workspace.source.read([LOCK_NAME]);
  const read = (): KerfLockFile | undefined => bytes && parseKerfLock(workspace, bytes);
  const lock = isPartial(options) ? read() : unlessBroken(read);
  const states = await currentStates(workspace, { lock, isFresh: false });
  const { taskOf, warnings } = scopeByGroup(workspace, lock, options);
  const resolved = await resolveWorkspace({ workspace, options, states, previous: sidesOf(lock), taskOf });
  return planOf(workspace, { bytes, lock }, { ...resolved, warnings: [...warnings, ...resolved.warnings] });
}
