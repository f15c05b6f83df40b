import { throwIfAny } from '@kerf/diagnostics';
import { type ComposerLock, composerLockOf } from '../composer-lock/file';
import { chooseFeatures, type InstallChoice } from '../composer-lock/projection';
import { isReadableByComposer, lockChange, unlessBroken } from '../lock-file';
import { operationsBetween } from '../operations';
import { localPlatform } from '../platform/platform';
import { packagesOf } from '../resolution';
import { type Solved, type Task, withResolver } from '../resolve/session';
import { isPartial, updateScope } from '../resolve/update-scope';
import { rootFaults } from '../root-faults';
import { withOnlyFeatures } from '../selection';
import { settingsOf } from '../settings';
import type { LockedProject, LockPlan, LonePackage, ResolveOptions, UpdateOptions } from '../types';
import { lockedPackage, ownerOf, parseLoneLock, refuseMember, stalenessOfLoneLock } from './locked-package';
import { readIfPresent, rootPackageOf } from './open';

interface Present {
  bytes?: Buffer;
  lock?: ComposerLock;
}

function resolveLone(project: LonePackage, options: ResolveOptions, task: Partial<Task>): Promise<Solved> {
  const { env, manifestFile } = project;
  throwIfAny(rootFaults(manifestFile));
  const settings = settingsOf(project);
  return withResolver({ settings, env, options, portable: false }, (resolve) =>
    resolve({ roots: [rootPackageOf(project)], ...task }, localPlatform(settings.platform, manifestFile.manifest, env)),
  );
}

function planOf(project: LonePackage, { bytes, lock }: Present, solved: Solved): LockPlan {
  const locked = { ...ownerOf(project), resolution: solved };
  const json = composerLockOf(locked);
  const packages = packagesOf([solved]);
  return {
    root: project.directory,
    file: project.lockPath,
    changes: lockChange(project.lockPath, bytes, json, 'composer'),
    operations: operationsBetween(packagesOf(lock ? [lock.resolution] : []), packages),
    size: packages.length,
    warnings: solved.warnings,
    // Read back, so that installing now and installing later from the file cannot differ.
    locked: lockedPackage(project, parseLoneLock(project, Buffer.from(JSON.stringify(json)))),
  };
}

export async function planLoneLock(project: LonePackage, options: ResolveOptions): Promise<LockPlan> {
  const bytes = await readIfPresent(project.directory, project.lockPath);
  const lock = bytes && parseLoneLock(project, bytes);
  if (lock && stalenessOfLoneLock(lock).length === 0) {
    const plan = planOf(project, { bytes, lock }, { ...lock.resolution, warnings: [] });
    // A fresh lock that Composer wrote stays as it is.
    return isReadableByComposer(bytes) ? { ...plan, changes: [] } : plan;
  }
  const locked = packagesOf(lock ? [lock.resolution] : []);
  return planOf(project, { bytes, lock }, await resolveLone(project, options, { locked, update: { kind: 'misfits' } }));
}

export async function planLoneUpdate(project: LonePackage, options: UpdateOptions): Promise<LockPlan> {
  const root = rootPackageOf(project);
  if (options.member?.toLowerCase() !== root.name) refuseMember(options.member);
  const bytes = await readIfPresent(project.directory, project.lockPath);
  const read = (): ComposerLock | undefined => bytes && parseLoneLock(project, bytes);
  const lock = isPartial(options) ? read() : unlessBroken(read);
  const locked = packagesOf(lock ? [lock.resolution] : []);
  const scope = updateScope(options, project.env, { roots: [root], locked });
  return planOf(project, { bytes, lock }, await resolveLone(project, options, { ...scope, locked }));
}

export async function resolveLoneAfresh(
  project: LonePackage,
  features: InstallChoice['features'],
  options: ResolveOptions,
): Promise<LockedProject> {
  const owner = ownerOf(project);
  const roots = [withOnlyFeatures(owner.root, chooseFeatures(owner.root, features))];
  return lockedPackage(project, { ...owner, resolution: await resolveLone(project, options, { roots }) });
}
