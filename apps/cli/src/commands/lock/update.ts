import { KerfError } from '@kerf/diagnostics';
import { chooseFeatures, type LockPlan, planLock, planUpdate, type Project, type UpdateOptions } from '@kerf/lock';
import type { CommandContext, Outcome } from '../../command';
import { errors } from '../../errors';
import { featureChoiceOf, type InstallFlags } from '../install/flags';
import { carryOut, openProjectFor, type ResolveFlags, resolveOptionsOf, whileResolving } from './shared';

interface UpdateFlags extends ResolveFlags, InstallFlags {
  lock?: boolean;
  install: boolean;
  withDependencies?: boolean;
  withAllDependencies?: boolean;
  minimalChanges?: boolean;
  with: string[];
  rootReqs?: boolean;
  patchOnly?: boolean;
  preferLowest?: boolean;
}

function updateOptionsOf(context: CommandContext, flags: UpdateFlags, packages: string[]): UpdateOptions {
  return {
    ...resolveOptionsOf(context, flags),
    packages,
    dependencies: flags.withAllDependencies ? 'all' : flags.withDependencies ? 'non-root' : undefined,
    minimalChanges: flags.minimalChanges,
    with: flags.with,
    rootRequirements: flags.rootReqs,
    patchOnly: flags.patchOnly,
    preferLowest: flags.preferLowest,
    member: flags.package,
  };
}

function planFor(project: Project, options: UpdateOptions, flags: UpdateFlags): Promise<LockPlan> {
  // Composer also takes these words in the place of a package.
  const words = options.packages?.join(' ') ?? '';
  if (words === 'mirrors') return planUpdate(project, { ...options, packages: [], mirrors: true });
  if (words === 'lock' || words === 'nothing' || (flags.lock && words === '')) return planLock(project, options);
  if (!flags.lock) return planUpdate(project, options);
  throw errors.error('usage', { message: '--lock takes no packages.', hint: 'Leave out --lock to update them.' });
}

export async function run(context: CommandContext, flags: UpdateFlags, packages: string[]): Promise<Outcome> {
  const project = await openProjectFor(context);
  const features = featureChoiceOf(flags);
  const installs = flags.install && !flags.dryRun;
  const installer = installs || features !== 'all' ? await import('../install/install-locked') : undefined;
  const target = installer?.targetFor(context, project, flags);
  // A mistyped feature should fail before the lock changes.
  if (target) chooseFeatures(target, features);

  const plan = await whileResolving(planFor(project, updateOptionsOf(context, flags, packages), flags));
  const { data, text } = await carryOut(context, project, plan, flags);
  if (!installer || !installs) return { data, text };
  if (!target) return { data, text: `${text}\nNothing was installed: \`kerf install -p NAME\` installs a member.` };
  try {
    const installed = await installer.installLocked(context, plan.locked, target, flags);
    return { data: { ...data, installed: installed.data }, text: `${text}\n${String(installed.text)}` };
  } catch (error) {
    if (!(error instanceof KerfError)) throw error;
    return { data, text, diagnostics: error.diagnostics };
  }
}
