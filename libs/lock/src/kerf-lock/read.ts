import type { Workspace } from '@kerf/workspace';
import { parseLockFile } from '../lock-file';
import { servingAll } from '../resolution';
import { groupsOf } from '../workspace/members';
import { KERF_LOCK, kerfLockFromJson, type ParsedKerfLock } from './format';

export interface KerfLockFile extends ParsedKerfLock {
  /** The rest is then our side of the conflict. */
  hasConflict: boolean;
}

export function parseKerfLock(workspace: Workspace, bytes: Buffer): KerfLockFile {
  const { json, hasConflict } = parseLockFile(bytes, KERF_LOCK);
  const groups = groupsOf(workspace);
  return { ...kerfLockFromJson(json, (group) => servingAll(groups.get(group) ?? [])), hasConflict };
}

export async function readKerfLock(workspace: Workspace): Promise<KerfLockFile | undefined> {
  const [bytes] = await workspace.source.read([KERF_LOCK]);
  return bytes && parseKerfLock(workspace, bytes);
}
