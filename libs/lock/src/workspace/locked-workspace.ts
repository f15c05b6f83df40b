import { posix } from 'node:path';
import { listOf } from '@kerf/diagnostics';
import type { Workspace } from '@kerf/workspace';
import { errors } from '../errors';
import type { KerfLock } from '../kerf-lock/format';
import { settingsOf, sourcesOf } from '../settings';
import type { LockedProject } from '../types';
import { narrowerOf, type SiblingPlace } from './narrow';

const symlinked: SiblingPlace = (sibling, owner) => ({
  dist: { type: 'path', url: posix.relative(`/${owner.path}`, `/${sibling.path}`) },
  'transport-options': { symlink: true, relative: true },
});

export function memberNeeded({ members }: Workspace): Error {
  const hint = `Name one with -p: ${listOf([...members.keys()])}.`;
  return errors.error('member-needed', { message: 'A workspace is installed one member at a time.', hint });
}

/** The workspace's lock as installs see it, with siblings taken from their directories. */
export function lockedWorkspace(workspace: Workspace, lock: KerfLock): LockedProject {
  const narrow = narrowerOf(workspace, lock);
  return {
    sources: sourcesOf(settingsOf({ kind: 'workspace', workspace })),
    rootOf(member) {
      if (member === undefined) throw memberNeeded(workspace);
      return narrow(member, symlinked);
    },
  };
}
