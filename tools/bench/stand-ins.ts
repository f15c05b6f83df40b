import { matches, parseVersion, tryParseConstraint, versionNumbers } from '@kerf/constraint';
import { isPlatformName, type JsonObject, type Manifest } from '@kerf/manifest';

/** The first release of each range that a constraint names, and a late one in that major. */
function versionsAround(text: string): string[] {
  const constraint = tryParseConstraint(text);
  if (!constraint) return [];
  const starts = constraint.edges.map(({ version }) => versionNumbers(version).map(Number));
  const numbered = starts.flatMap(([major = 0, minor = 0, patch = 0]) => [
    `${major}.${minor}.${patch}`,
    `${major}.${minor}.99`,
    `${major}.99.0`,
  ]);
  const branches = constraint.anyBranch ? [] : constraint.exceptions;
  return [...numbered.filter((version) => matches(constraint, parseVersion(version))), ...branches];
}

/** A `package` repository with empty versions of each outside package that the manifests require. */
export function standInRepository(manifests: readonly Manifest[]): { type: 'package'; package: JsonObject[] } {
  const own = new Set(manifests.map(({ name }) => name));
  const versions = new Map<string, Set<string>>();
  for (const [name, constraint] of manifests.flatMap(({ require, requireDev }) => [...require, ...requireDev])) {
    if (own.has(name) || isPlatformName(name)) continue;
    versions.set(name, new Set([...(versions.get(name) ?? []), ...versionsAround(constraint)]));
  }
  const entries = [...versions].flatMap(([name, all]) =>
    [...all].map((version) => ({ name, version, type: 'metapackage' })),
  );
  return { type: 'package', package: entries };
}
