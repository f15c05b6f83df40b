// For the tools that generate the reference. Users' programs import api.ts.
export type { CommandSpec, OptionSpec } from './command';
export { commands, globalOptions } from './commands';
