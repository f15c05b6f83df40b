import { count } from '@kerf/diagnostics';
import { checkGenerated } from '@kerf/workspace';
import type { CommandContext, Outcome } from '../../command';
import { openWorkspaceFor } from '../../workspace';

export async function run(context: CommandContext, options: { staged?: boolean }): Promise<Outcome> {
  const workspace = await openWorkspaceFor(context, options.staged ? 'index' : undefined);
  const diagnostics = await checkGenerated(workspace);
  const packages = workspace.packages.length;
  return {
    data: { packages },
    text: diagnostics.length > 0 ? '' : `${count(packages, 'package')}, no faults.`,
    diagnostics,
  };
}
