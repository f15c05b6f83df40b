import type { CommandSpec } from '../../command';

export const publishCommands: readonly CommandSpec[] = [];
