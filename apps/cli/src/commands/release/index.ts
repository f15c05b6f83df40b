import type { CommandSpec } from '../../command';

export const releaseCommands: readonly CommandSpec[] = [];
