import { type ComposerLock, readComposerLock } from '../composer-lock/file';
import { inconsistenciesOf } from '../consistency';
import { errors } from '../errors';
import { settingsOf, sourcesOf } from '../settings';
import type { Staleness } from '../staleness';
import type { LockedProject, LockedRoot, LonePackage } from '../types';
import { readIfPresent, rootPackageOf } from './open';

export function ownerOf(project: LonePackage): Omit<LockedRoot, 'resolution'> {
  return { root: rootPackageOf(project), directory: project.directory, manifestFile: project.manifestFile };
}

export function parseLoneLock(project: LonePackage, bytes: Buffer): ComposerLock {
  return readComposerLock(bytes, project.lockPath, ownerOf(project));
}

export async function readLoneLock(project: LonePackage): Promise<ComposerLock | undefined> {
  const bytes = await readIfPresent(project.directory, project.lockPath);
  return bytes && parseLoneLock(project, bytes);
}

export function stalenessOfLoneLock(lock: ComposerLock | undefined): Staleness[] {
  if (!lock) return [{ kind: 'missing' }];
  return lock.staleness.length > 0 ? lock.staleness : inconsistenciesOf(lock.resolution, [lock.root]);
}

export function refuseMember(member: string | undefined): void {
  if (member === undefined) return;
  throw errors.error('workspace-needed', {
    message: `${member} was named as a member, but this is a lone package with no kerf config.`,
    hint: 'Drop -p, or run the command in the workspace.',
  });
}

export function lockedPackage(project: LonePackage, locked: LockedRoot): LockedProject {
  return {
    sources: sourcesOf(settingsOf(project)),
    rootOf(member) {
      if (member?.toLowerCase() !== locked.root.name) refuseMember(member);
      return locked;
    },
  };
}
