export * from './errors';
export { defaultFeatureChoice, forkFor } from './forks/choices';
export { PackageSet } from './reach/package-set';
export { solve } from './solve';
export type * from './types';
