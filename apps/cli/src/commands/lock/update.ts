import { planUpdate, type UpdateOptions } from '@kerf/lock';
import type { CommandContext, Outcome } from '../../command';
import { carryOut, openProjectFor, type ResolveFlags, resolveOptionsOf } from './shared';

interface UpdateFlags extends ResolveFlags {
  install: boolean;
  withDependencies?: boolean;
  withAllDependencies?: boolean;
  minimalChanges?: boolean;
  with: string[];
  rootReqs?: boolean;
  patchOnly?: boolean;
  preferLowest?: boolean;
  package?: string;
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

export async function run(context: CommandContext, flags: UpdateFlags, packages: string[]): Promise<Outcome> {
  const project = await openProjectFor(context);
  return carryOut(context, await planUpdate(project, updateOptionsOf(context, flags, packages)), flags);
}
