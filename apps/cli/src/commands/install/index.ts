import type { CommandSpec } from '../../command';

export const installCommands: readonly CommandSpec[] = [];
