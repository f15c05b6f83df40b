export * from './environment';
export * from './files';
export * from './git';
export * from './kerf';
export * from './programs';
