import { checkLock, planLock } from '@kerf/lock';
import type { CommandContext, Outcome } from '../../command';
import { carryOut, openProjectFor, type ResolveFlags, resolveOptionsOf } from './shared';

export async function run(context: CommandContext, flags: ResolveFlags & { check?: boolean }): Promise<Outcome> {
  const project = await openProjectFor(context);
  if (project.kind === 'workspace' && !project.workspace.config.lock) {
    return { data: { lock: null, changed: [] }, text: 'The config has `lock: false`: there is nothing to lock.' };
  }
  if (!flags.check) return carryOut(context, await planLock(project, resolveOptionsOf(context, flags)), flags);
  const diagnostics = await checkLock(project);
  const fresh = diagnostics.length === 0;
  return { data: { fresh }, text: fresh ? 'The lock is up to date.' : '', diagnostics };
}
