import { isPlatformName } from '@kerf/manifest';
import { findPackage, type Member, type Workspace } from '@kerf/workspace';
import type { KerfLock } from '../kerf-lock/format';
import { requirementsOf } from '../links';
import { unlessBroken } from '../lock-file';
import { packagesOf } from '../resolution';
import { updateScope } from '../resolve/update-scope';
import type { UpdateOptions } from '../types';
import { groupOf } from './members';
import { narrowerOf } from './narrow';
import type { Job } from './resolve';

/** The outside packages that a member has by the present lock, and those that it now requires. */
function packagesBroughtBy(workspace: Workspace, member: Member, lock: KerfLock | undefined): string[] {
  const narrowed = lock && unlessBroken(() => narrowerOf(workspace, lock)(member.name, () => ({})));
  const names = packagesOf(narrowed ? [narrowed.resolution] : []).map(({ name }) => name);
  const required = requirementsOf(member.manifest).map(({ name }) => name);
  return [...new Set([...names, ...required])].filter((name) => !workspace.members.has(name) && !isPlatformName(name));
}

/** What the arguments of `update` let change in each group. */
export function scopeByGroup(
  workspace: Workspace,
  lock: KerfLock | undefined,
  options: UpdateOptions,
): { taskOf: Job['taskOf']; warnings: string[] } {
  const chosen = options.member === undefined ? undefined : findPackage(workspace.members.values(), options.member);
  const within = chosen && packagesBroughtBy(workspace, chosen, lock);
  // A member has no versions to move between, so naming one can only mean what it needs.
  const named = (options.packages ?? []).flatMap((name) => workspace.members.get(name.toLowerCase()) ?? []);
  const needed = options.dependencies ? named.flatMap((member) => packagesBroughtBy(workspace, member, lock)) : [];
  const packages = [...(options.packages ?? []), ...needed];
  return {
    taskOf: ({ name, roots, locked }) => {
      if (chosen && groupOf(workspace, chosen) !== name) return { update: { kind: 'misfits' } };
      const meant = chosen ? roots.filter((root) => root.name === chosen.name) : roots;
      return updateScope({ ...options, packages }, workspace.env, { roots: meant, locked, within });
    },
    warnings: (options.dependencies ? [] : named).map(
      ({ name }) => `${name} is a member, and always comes from the workspace. Use -p ${name} to update what it needs.`,
    ),
  };
}
