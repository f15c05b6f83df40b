export { errors } from './errors';
export { headerValues, linksOf } from './objects/commit';
export { hashObject, ID_SIZE } from './objects/ids';
export { type EntryType, formatTree, parseTree, toRawName, type TreeEntry, typeOfMode } from './objects/tree';
export { findRepository, notARepository, openRepository } from './open';
export { isValidRefName, requireCommit, requireFullHistory } from './revisions';
export { changedPaths, type Directory, type PathChange, TreeReader } from './tree-reader';
export type * from './types';
