export * from './atomic-write';
export { type OnRival, withClaim } from './claims';
export * from './file-changes';
export * from './file-errors';
export * from './process';
export { memoize, once } from './memoize';
export { realPath } from './real-path';
export { shellWord } from './shell-word';
