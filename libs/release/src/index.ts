export type { ReleaseResult } from './apply';
export { errors } from './errors';
export { type PlanOptions, planRelease } from './plan/plan';
export type { Intent } from './prepare';
export { abortRelease, release, type ReleaseOptions, type ReleaseOutcome } from './release';
export type * from './types';
