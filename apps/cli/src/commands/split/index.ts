import type { CommandSpec } from '../../command';

export const splitCommands: readonly CommandSpec[] = [];
