import { findExclusion, type Manifest } from '@kerf/manifest';
import type { Fork } from '../types';

/** All own features, as far as they go together: of two that exclude each other, the first declared. */
export function defaultFeatureChoice({ features }: Pick<Manifest, 'features'>): string[] {
  const chosen: string[] = [];
  for (const name of features.keys()) if (!findExclusion(features, [...chosen, name])) chosen.push(name);
  return chosen;
}

/** The first fork that serves a root with these own features. */
export function forkFor<Found extends Pick<Fork, 'roots'>>(
  forks: readonly Found[],
  root: string,
  features: readonly string[],
): Found | undefined {
  return forks.find((fork) => {
    const served = fork.roots.get(root);
    return served && features.every((feature) => served.includes(feature));
  });
}
