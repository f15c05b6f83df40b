export { explainAbsence } from './absence';
export { errors } from './errors';
export { parsePrefixes } from './prefixes';
export { splitHistory } from './split';
export { checkTarget } from './target';
export * from './types';
