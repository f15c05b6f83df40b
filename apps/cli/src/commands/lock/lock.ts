import { checkLock, planLock } from '@kerf/lock';
import type { CommandContext, Outcome } from '../../command';
import { carryOut, openProjectFor, type ResolveFlags, resolveOptionsOf, whileResolving } from './shared';

export async function run(context: CommandContext, flags: ResolveFlags & { check?: boolean }): Promise<Outcome> {
  const project = await openProjectFor(context);
  if (project.kind === 'workspace' && !project.workspace.config.lock) {
    return { data: { lock: null, changed: [] }, text: 'The config has `lock: false`: there is nothing to lock.' };
  }
  if (project.kind === 'lone' && !project.keepsLock) {
    const text = `${project.manifestFile.file} sets config.lock to false: there is nothing to lock.`;
    return { data: { lock: null, changed: [] }, text };
  }
  if (!flags.check) {
    const plan = await whileResolving(planLock(project, resolveOptionsOf(context, flags)));
    return carryOut(context, project, plan, flags);
  }
  const diagnostics = await checkLock(project);
  const fresh = diagnostics.length === 0;
  return { data: { fresh }, text: fresh ? 'The lock is up to date.' : '', diagnostics };
}
