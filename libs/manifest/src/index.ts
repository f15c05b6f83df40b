export * from './features';
export * from './json-edit';
export * from './json-file';
export { formatJson, type JsonInput, toJsonValue } from './json-format';
export * from './manifest';
export * from './names';
export * from './text';
export type * from './types';
