import type { CommandSpec } from '../../command';

export const graphCommands: readonly CommandSpec[] = [];
