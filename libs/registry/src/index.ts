export { type DownloadSettings, readDownloadSettings } from './downloads';
export * from './errors';
export { rebaseLocalUrls, withoutCredentials } from './package-urls';
export { openRegistry } from './registry';
export type * from './types';
