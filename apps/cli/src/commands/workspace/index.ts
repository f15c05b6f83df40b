import type { CommandSpec } from '../../command';

export const workspaceCommands: readonly CommandSpec[] = [];
