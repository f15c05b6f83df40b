import { findPackage, type Member, type Workspace } from '@kerf/workspace';
import { chooseFeatures, type InstallChoice } from '../composer-lock/projection';
import { readKerfLock } from '../kerf-lock/read';
import { withOnlyFeatures } from '../selection';
import type { LockedProject, ResolveOptions } from '../types';
import { lockedWorkspace } from './locked-workspace';
import { groupOf, manifestsNeededBy } from './members';
import { type Job, resolveWorkspace } from './resolve';
import { currentStates } from './states';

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
  const states = await currentStates(workspace, { lock: await readKerfLock(workspace), isFresh: false });
  const groups = new Map([[groupOf(workspace, member), [member]]]);
  const taskOf: Job['taskOf'] = ({ roots }) => ({ roots: roots.map((root) => withOnlyFeatures(root, features)) });
  return lockedWorkspace(workspace, (await resolveWorkspace({ workspace, options, states, groups, taskOf })).lock);
}
