import type { CommandSpec } from '../../command';

export const lockCommands: readonly CommandSpec[] = [];
