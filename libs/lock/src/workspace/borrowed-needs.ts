import type { Diagnostic } from '@kerf/diagnostics';
import { type Fork, type Package, PackageSet } from '@kerf/solver';
import { errors } from '../errors';
import { originLabel } from '../links';
import type { Resolution } from '../types';

function faultsOfFork(fork: Fork, members: ReadonlyMap<string, Package>): Diagnostic[] {
  const all = [...fork.packages, ...members.values()];
  const providers = all.flatMap(({ name: from, manifest }) =>
    [...manifest.features.values()].filter(({ provide }) => provide.size > 0).map((feature) => ({ from, feature })),
  );
  if (providers.length === 0) return [];
  const packages = new PackageSet(all);
  return [...fork.roots].flatMap(([name, features]) => {
    const root = members.get(name);
    const unmet = root ? packages.reach({ root, dev: true, features }).unmet : [];
    return unmet.flatMap((link) => {
      const { from, feature } = providers.find((provider) => provider.feature.provide.has(link.name)) ?? {};
      if (from === undefined || !feature) return [];
      return errors.diagnostic('provider-not-requested', {
        message: `${originLabel(link)} requires ${link.name} ${link.constraint}, which ${from} provides only with its feature ${feature.name}; nothing that ${name} needs turns that on.`,
        hint: `Let ${name} require ${from} and ask for ${feature.name} under require-feature, or require another provider.`,
      });
    });
  });
}

/**
 * The one solve has every member's features on, so what one of them provides counts for all members. An install of a
 * single member has only the features that it asks for.
 */
export function needsMetByOthers({ forks }: Resolution, members: ReadonlyMap<string, Package>): Diagnostic[] {
  return forks.flatMap((fork) => faultsOfFork(fork, members));
}
