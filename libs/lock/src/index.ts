export { chooseFeatures, type InstallChoice, projectInstall } from './composer-lock/projection';
export { contentHash } from './composer-lock/content-hash';
export * from './errors';
export { checkLock, openLocked } from './locked';
export { applyLock, planLock, planUpdate, resolveAlone } from './plan';
export { openProject } from './project';
export type * from './types';
export { explainLocked, type Explanation, type Reason } from './why';
export { checkWorkspace } from './workspace/check';
