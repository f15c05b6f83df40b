import { count } from '@kerf/diagnostics';
import { checkAll } from '@kerf/lock';
import type { CommandContext, Outcome } from '../../command';
import { openWorkspaceFor } from '../../workspace';

export async function run(context: CommandContext, options: { staged?: boolean }): Promise<Outcome> {
  const workspace = await openWorkspaceFor(context, options.staged ? 'index' : undefined);
  const diagnostics = await checkAll(workspace);
  const packages = workspace.packages.length;
  const text = diagnostics.length > 0 ? '' : `Checked ${count(packages, 'package')}: no faults.`;
  return { data: { packages }, text, diagnostics };
}
