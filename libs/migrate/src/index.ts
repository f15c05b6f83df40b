export type { CiService } from './ci/plan';
export { applyHook, type HookOptions, type HookPlan, planHook } from './hooks/install';
export { applyInit, type InitOptions, type InitPlan, type NewConfig, planInit } from './init/plan';
export type { Note } from './note';
