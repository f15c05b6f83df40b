import { redact } from '@kerf/diagnostics';
import type { Config } from './config/schema';
import type { Package } from './types';

/** One package as `kerf list` shows it. */
export interface PackageSummary {
  name: string;
  path: string;
  /** With variables left in and credentials masked. */
  remotes: string[];
  features: { name: string; description?: string; default: boolean }[];
  requireFeature: Record<string, readonly string[]>;
  featureOf?: Package['featureOf'];
}

function entryFor<Value>(entries: Readonly<Record<string, Value>> | undefined, name: string): Value | undefined {
  return Object.entries(entries ?? {}).find(([written]) => written.toLowerCase() === name)?.[1];
}

/** With `config`, its features are shown even before `sync` has written them. */
export function listPackages(packages: readonly Package[], config?: Config): PackageSummary[] {
  return packages.map(({ name, path, remotes, manifest, featureOf }) => {
    const declared = Object.entries(entryFor(config?.features, name) ?? {});
    const requested = Object.entries(entryFor(config?.['require-feature'], name) ?? {}).map(
      ([target, request]) => [target.toLowerCase(), Array.isArray(request) ? request : request.features] as const,
    );
    const features = new Map<string, { description?: string; default?: boolean } | null>([
      ...(manifest?.features ?? []),
      ...declared,
    ]);
    return {
      name,
      path,
      remotes: remotes.map(redact),
      features: [...features].map(([feature, given]) => ({
        name: feature,
        description: given?.description,
        default: given?.default ?? false,
      })),
      requireFeature: Object.fromEntries([...(manifest?.requireFeature ?? []), ...requested]),
      featureOf,
    };
  });
}
