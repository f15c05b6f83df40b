import { KerfError } from '@kerf/diagnostics';
import type { LockedProject, Project } from '@kerf/lock';
import { type Feature, type Manifest, requestedFeatures, withImplied } from '@kerf/manifest';
import { isWithin, LOCK_NAME, type Member, type Workspace, workspaceAtCommit } from '@kerf/workspace';
import { lockIfFresh } from '../lock-source';
import type { Target } from '../targets';
import { type Changes, changesSince } from './changes';

type Links = Pick<Feature, 'require' | 'requireFeature'>;

/** A file belongs to the innermost member that holds it. */
function changedMembers({ members }: Workspace, { paths }: Changes): Set<string> {
  const innermostFirst = [...members.values()]
    .flatMap(({ name, prefixes }) => prefixes.map(({ from }) => ({ name, from })))
    .sort((a, b) => b.from.length - a.from.length);
  const ownersOf = (path: string): string[] => {
    const innermost = innermostFirst.find(({ from }) => isWithin(path, from))?.from;
    return innermostFirst.filter(({ from }) => from === innermost).map(({ name }) => name);
  };
  return new Set(paths.flatMap(ownersOf));
}

/** For each name, the member that has it, or else those that replace or provide it. */
function membersByName({ members }: Workspace): Map<string, Member[]> {
  const byName = new Map<string, Member[]>();
  for (const member of members.values()) {
    for (const name of [...member.manifest.replace.keys(), ...member.manifest.provide.keys()]) {
      byName.set(name, [...(byName.get(name) ?? []), member]);
    }
  }
  for (const member of members.values()) byName.set(member.name, [member]);
  return byName;
}

/** The members that some combination of `root` installs. Of another member, only the features asked for count. */
function membersReached(root: Manifest, byName: ReadonlyMap<string, readonly Member[]>): Set<string> {
  const reached = new Set<string>();
  const development = { require: root.requireDev, requireFeature: root.requireFeature };
  const pending = new Set<Links>([root, development, ...root.features.values()]);
  for (const { require, requireFeature } of pending) {
    for (const name of [...require.keys(), ...requireFeature.keys()]) {
      for (const { name: found, manifest } of byName.get(name) ?? []) {
        reached.add(found);
        pending.add(manifest);
        const on = withImplied(manifest.features, requestedFeatures(manifest.features, requireFeature.get(name)));
        for (const feature of manifest.features.values()) if (on.has(feature.name)) pending.add(feature);
      }
    }
  }
  return reached;
}

function lockedEntries(locked: LockedProject, member: string): { name: string; entry: string }[] {
  const packages = locked.rootOf(member).resolution.forks.flatMap((fork) => fork.packages);
  return packages.map(({ name, manifest }) => ({ name, entry: JSON.stringify(manifest.json) }));
}

/** Gives a test of whether a member's part of the lock has changed. If either lock cannot be read, every part has. */
async function lockComparison(
  workspace: Workspace,
  locked: LockedProject | undefined,
  { base, paths, prefix }: Changes,
): Promise<(member: string) => boolean> {
  if (!paths.includes(prefix + LOCK_NAME)) return () => false;
  const earlier = await workspaceAtCommit(workspace, base).catch((error: unknown) => {
    if (error instanceof KerfError) return undefined;
    throw error;
  });
  const members = earlier?.workspace?.members;
  const before = earlier?.workspace && (await lockIfFresh({ kind: 'workspace', workspace: earlier.workspace }));
  return (member) =>
    !locked ||
    !before ||
    !members?.has(member) ||
    JSON.stringify(lockedEntries(before, member)) !== JSON.stringify(lockedEntries(locked, member));
}

/** Those of `targets` whose files, or whose siblings' files or locked versions, have changed since `revision`. */
export async function affectedTargets(
  project: Project,
  locked: LockedProject | undefined,
  targets: readonly Target[],
  revision: string,
): Promise<Target[]> {
  const changes = await changesSince(project, revision);
  if (project.kind === 'lone') return changes.paths.some((path) => path.startsWith(changes.prefix)) ? [...targets] : [];
  const { workspace } = project;
  const changed = changedMembers(workspace, changes);
  const byName = membersByName(workspace);
  const hasNewVersions = await lockComparison(workspace, locked, changes);
  const isAffected = ({ name, manifest }: Target): boolean =>
    [name, ...membersReached(manifest, byName)].some((reached) => changed.has(reached)) ||
    // An outside package can require a member too, which only the lock shows.
    (locked !== undefined && lockedEntries(locked, name).some((one) => changed.has(one.name))) ||
    hasNewVersions(name);
  return targets.filter(isAffected);
}
