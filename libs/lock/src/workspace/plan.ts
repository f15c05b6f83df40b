import { throwIfAny } from '@kerf/diagnostics';
import { isPlatformName } from '@kerf/manifest';
import type { Package } from '@kerf/solver';
import { findPackage, type Member, type Workspace } from '@kerf/workspace';
import { chooseFeatures, type InstallChoice } from '../composer-lock/projection';
import { KERF_LOCK, type KerfLock, kerfLockToJson, type LockedResolution } from '../kerf-lock/format';
import { stalenessOfKerfLock } from '../kerf-lock/freshness';
import { memberInputs, settingsInputs } from '../kerf-lock/inputs';
import { type KerfLockFile, parseKerfLock, readKerfLock } from '../kerf-lock/read';
import { requirementsOf } from '../links';
import { lockChange, unlessBroken } from '../lock-file';
import { operationsBetween } from '../operations';
import { assumedPhp, assumedPlatform } from '../platform/platform';
import { packagesOf } from '../resolution';
import { type Task, withResolver } from '../resolve/session';
import { isPartial, type Scope, updateScope } from '../resolve/update-scope';
import { rootFaults } from '../root-faults';
import { withOnlyFeatures } from '../selection';
import { settingsOf } from '../settings';
import type { LockedProject, LockOptions, LockPlan, ResolveOptions, UpdateOptions } from '../types';
import { lockedWorkspace } from './locked-workspace';
import { groupOf, groupsOf, manifestsNeededBy, memberPackages, type MemberStates, splitByGroup } from './members';
import { narrowerOf } from './narrow';
import { planShippedLocks } from './shipped';
import { siblingFaults } from './siblings';
import { currentStates } from './states';

interface Job {
  workspace: Workspace;
  options: ResolveOptions;
  states: MemberStates;
  previous?: KerfLock;
  /** The members to resolve, by group. Default: all. */
  groups?: ReadonlyMap<string, readonly Member[]>;
  /** How a group's solve differs from one in which everything may change. */
  taskOf(group: { name: string; roots: readonly Package[]; locked: readonly Package[] }): Partial<Task>;
}

interface Resolved {
  lock: KerfLock;
  warnings: readonly string[];
}

function lockOf(workspace: Workspace, states: MemberStates, resolutions: KerfLock['resolutions']): KerfLock {
  const members = [...workspace.members].flatMap(([name, member]) => {
    const state = states.get(name);
    if (!state) return [];
    const { version, tag, branch } = state;
    return [[name, { version, tag, branch, inputs: memberInputs(member) }] as const];
  });
  const settings = settingsInputs(settingsOf({ kind: 'workspace', workspace }));
  return { settings, members: new Map(members), resolutions };
}

/** A group that is new starts from the versions of the others, so that isolating a member moves no more than it must. */
function lockedFor(group: string, previous: KerfLock | undefined): Package[] {
  const own = previous?.resolutions.get(group);
  return packagesOf(own ? [own] : [...(previous?.resolutions.values() ?? [])]);
}

/** A warning about the arguments counts only if it holds for every group that was updated by them. */
function sharedWarnings(byGroup: readonly (readonly string[])[]): string[] {
  const isAboutArgument = (warning: string): boolean => warning.startsWith('"');
  const holds = (warning: string): boolean =>
    !isAboutArgument(warning) || byGroup.every((one) => one.includes(warning));
  return [...new Set(byGroup.flat())].filter(holds);
}

async function resolveWorkspace(job: Job): Promise<Resolved> {
  const { workspace, options, states, previous } = job;
  throwIfAny([...workspace.members.values()].flatMap(({ manifestFile }) => rootFaults(manifestFile)));
  throwIfAny(siblingFaults(workspace, states));
  const settings = settingsOf({ kind: 'workspace', workspace });
  const packages = memberPackages(workspace, states);
  const allGroups = groupsOf(workspace);
  const resolutions = new Map<string, LockedResolution>();
  const warnings: (readonly string[])[] = [];
  await withResolver({ settings, env: workspace.env, options, portable: true }, async (resolve) => {
    for (const [name, members] of job.groups ?? allGroups) {
      const { roots, others } = splitByGroup(packages, members);
      const locked = lockedFor(name, previous);
      const php = assumedPhp(settings.platform, manifestsNeededBy(allGroups.get(name) ?? [], workspace));
      const task = { roots, members: others, locked, ...job.taskOf({ name, roots, locked }) };
      const solved = await resolve(task, assumedPlatform(settings.platform, php));
      resolutions.set(name, { ...solved, php });
      if (task.update?.kind === 'named') warnings.push(solved.warnings);
    }
  });
  return { lock: lockOf(workspace, states, resolutions), warnings: sharedWarnings(warnings) };
}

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
    file: KERF_LOCK,
    changes: [...lockChange(KERF_LOCK, present.bytes, json, 'kerf'), ...shipped.map(({ change }) => change)],
    operations: operationsBetween(packagesOf([...(present.lock?.resolutions.values() ?? [])]), packages),
    size: packages.length,
    warnings,
    locked: lockedWorkspace(workspace, written),
  };
}

export async function planWorkspaceLock(workspace: Workspace, options: LockOptions): Promise<LockPlan> {
  const [bytes] = await workspace.source.read([KERF_LOCK]);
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
  const scope: Scope = hasMoved ? { update: { kind: 'all' }, minimalChanges: true } : { update: { kind: 'misfits' } };
  const job = { workspace, options, states, previous: lock, taskOf: () => scope };
  return planOf(workspace, { bytes, lock }, await resolveWorkspace(job));
}

/** The outside packages that a member has by the present lock, and those that it now requires. */
function packagesBroughtBy(workspace: Workspace, member: Member, lock: KerfLock): string[] {
  const narrowed = unlessBroken(() => narrowerOf(workspace, lock)(member.name, () => ({})));
  const names = packagesOf(narrowed ? [narrowed.resolution] : []).map(({ name }) => name);
  const required = requirementsOf(member.manifest).map(({ name }) => name);
  return [...new Set([...names, ...required])].filter((name) => !workspace.members.has(name) && !isPlatformName(name));
}

export async function planWorkspaceUpdate(workspace: Workspace, options: UpdateOptions): Promise<LockPlan> {
  const member = options.member === undefined ? undefined : findPackage(workspace.members.values(), options.member);
  const [bytes] = await workspace.source.read([KERF_LOCK]);
  const read = (): KerfLockFile | undefined => bytes && parseKerfLock(workspace, bytes);
  const lock = isPartial(options) ? read() : unlessBroken(read);
  const states = await currentStates(workspace, { lock, isFresh: false });
  const within = member && lock && packagesBroughtBy(workspace, member, lock);
  const taskOf: Job['taskOf'] = ({ name, roots, locked }) => {
    if (member && groupOf(workspace, member) !== name) return { update: { kind: 'misfits' } };
    const chosen = member ? roots.filter((root) => root.name === member.name) : roots;
    return updateScope(options, workspace.env, { roots: chosen, locked, within });
  };
  return planOf(
    workspace,
    { bytes, lock },
    await resolveWorkspace({ workspace, options, states, previous: lock, taskOf }),
  );
}

/** In a cycle, the siblings that a member needs may ask for features of it. */
function featuresAskedOf(member: Member, workspace: Workspace): string[] {
  const requests = manifestsNeededBy([member], workspace).flatMap((manifest) => [
    manifest.requireFeature,
    ...[...manifest.features.values()].map(({ requireFeature }) => requireFeature),
  ]);
  return requests.flatMap((request) => request.get(member.name) ?? []);
}

export async function resolveMemberAfresh(
  workspace: Workspace,
  choice: { member: string; features: InstallChoice['features'] },
  options: ResolveOptions,
): Promise<LockedProject> {
  const member = findPackage(workspace.members.values(), choice.member);
  const features = [...chooseFeatures(member, choice.features), ...featuresAskedOf(member, workspace)];
  const states = await currentStates(workspace, { lock: await readKerfLock(workspace), isFresh: true });
  const groups = new Map([[groupOf(workspace, member), [member]]]);
  const taskOf: Job['taskOf'] = ({ roots }) => ({ roots: roots.map((root) => withOnlyFeatures(root, features)) });
  return lockedWorkspace(workspace, (await resolveWorkspace({ workspace, options, states, groups, taskOf })).lock);
}
