export * from './environment';
export * from './files';
export * from './git';
export * from './http-server';
export * from './git-http-server';
export * from './kerf';
export * from './programs';
export * from './ssh-server';
