import { openWorkspace, type OpenOptions, type Workspace } from '@kerf/workspace';
import type { CommandContext } from './command';

/** Opens the workspace that the command line names, and shows its warnings. */
export async function openWorkspaceFor(context: CommandContext, from?: OpenOptions['from']): Promise<Workspace> {
  const workspace = await openWorkspace({ ...context, from });
  for (const warning of workspace.warnings) context.progress({ type: 'warning', ...warning });
  return workspace;
}
