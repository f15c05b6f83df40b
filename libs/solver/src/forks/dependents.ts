import { append } from '../model/collections';
import type { Package } from '../types';

/** The packages that might lead to one of `targets`, judged by names alone, and the targets themselves. */
export function dependentsOf(targets: readonly Package[], packages: readonly Package[]): Set<Package> {
  const requirers = new Map<string, Package[]>();
  for (const one of packages) {
    const { require, requireDev, features } = one.manifest;
    for (const links of [require, requireDev, ...[...features.values()].map((feature) => feature.require)]) {
      for (const name of links.keys()) append(requirers, name, one);
    }
  }
  const found = new Set(targets);
  for (const { name, manifest } of found) {
    for (const answered of [name, ...manifest.replace.keys(), ...manifest.provide.keys()]) {
      for (const requirer of requirers.get(answered) ?? []) found.add(requirer);
    }
  }
  return found;
}
