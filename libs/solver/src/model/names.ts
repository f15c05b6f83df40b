import type { Origin } from '../types';

/** The name that Composer gives a root that has none. */
export const NAMELESS_ROOT = '__root__';

/** `acme/mailer`, or `acme/mailer[ses]` for one of its features. */
export function originLabel({ from, feature }: Origin): string {
  return feature === undefined ? from : `${from}[${feature}]`;
}

/** Composer's test for "the same vendor", which holds for `acme-labs/x` when `acme/y` is required. */
export function sharesVendor(name: string, required: string): boolean {
  const slash = required.indexOf('/');
  return slash >= 0 && name.startsWith(required.slice(0, slash));
}
