export * from './branches';
export * from './errors';
export { formatConstraint } from './format';
export { MAX_CONSTRAINT_LENGTH, parseConstraint, tryParseConstraint } from './parse';
export * from './root-markers';
export {
  ANY_VERSION,
  complement,
  type Constraint,
  exactly,
  intersect,
  intersects,
  isEmpty,
  isSameSet,
  isSubset,
  lowerBound,
  matches,
  NO_VERSION,
  union,
  withoutUpperBound,
} from './sets';
export * from './stability';
export { compareVersions, parseVersion, tryParseVersion, type Version, versionNumbers } from './version';
