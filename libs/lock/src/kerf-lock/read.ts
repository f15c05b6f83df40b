import { LOCK_NAME, type Workspace } from '@kerf/workspace';
import { type MaybeConflicted, parseLockFile } from '../lock-file';
import { servingAll } from '../resolution';
import { groupsOf } from '../workspace/members';
import { kerfLockFromJson, type ParsedKerfLock } from './format';

export type KerfLockFile = MaybeConflicted<ParsedKerfLock>;

export function parseKerfLock(workspace: Workspace, bytes: Buffer): KerfLockFile {
  const groups = groupsOf(workspace);
  return parseLockFile(bytes, LOCK_NAME, (json) =>
    kerfLockFromJson(json, (group) => servingAll(groups.get(group) ?? [])),
  );
}

export async function readKerfLock(workspace: Workspace): Promise<KerfLockFile | undefined> {
  const [bytes] = await workspace.source.read([LOCK_NAME]);
  return bytes && parseKerfLock(workspace, bytes);
}
