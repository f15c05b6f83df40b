import type { CommandSpec } from '../../command';

export const migrateCommands: readonly CommandSpec[] = [];
