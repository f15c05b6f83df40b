export * from './atomic-write';
export * from './file-changes';
export * from './file-errors';
export * from './process';
