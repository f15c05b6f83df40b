export { type DownloadSettings, readDownloadSettings } from './downloads';
export { errors } from './errors';
export { rebaseLocalUrls, withoutCredentials } from './package-urls';
export { openRegistry } from './registry';
export { versionsOfCheckout } from './repositories/checkout-version';
export { expandHome } from './settings/directories';
export type * from './types';
