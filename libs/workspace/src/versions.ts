import { compareVersions, parseBranchAlias, parseVersion, tryParseVersion } from '@kerf/constraint';
import type { SourceLocation } from '@kerf/diagnostics';
import { locateJson, type Manifest, type ManifestFile } from '@kerf/manifest';
import type { PackageRule } from './config/schema';
import { errors } from './errors';
import { parseReleaseTag, type ReleaseTag } from './refs';
import type { MemberVersion, Monorepo, Workspace } from './types';

/** What Composer takes for a root package that has no version. */
const DEFAULT_VERSION: MemberVersion = { version: '1.0.0', origin: 'default' };
const MAIN_BRANCHES = ['dev-main', 'dev-master'];

function stated(text: string, origin: 'config' | 'manifest', locate: () => SourceLocation): MemberVersion {
  if (tryParseVersion(text)) return { version: text.replace(/^v(?=\d)/i, ''), origin };
  throw errors.error('member-version-invalid', {
    message: `"${text}" is not a version.`,
    hint: 'Write one such as 1.2.0 or 1.3.x-dev, or leave `version` out.',
    location: locate(),
  });
}

/** The current branch has no say, so that changing it never makes a lock stale. */
function aliasedVersion({ branchAliases }: Manifest): MemberVersion | undefined {
  const aliases = [...branchAliases].flatMap(([aliasOf, target]) => {
    const alias = parseBranchAlias(target);
    return alias ? [{ aliasOf, ...alias }] : [];
  });
  const main = MAIN_BRANCHES.map((name) => aliases.find(({ aliasOf }) => aliasOf === name)).find(Boolean);
  const chosen = main ?? aliases.sort((a, b) => compareVersions(b.version, a.version))[0];
  return chosen && { version: chosen.text, origin: 'branch-alias', aliasOf: chosen.aliasOf };
}

/** A member's version as its files state it. The nearer a statement stands to the member, the more it counts. */
export function declaredVersionOf(
  monorepo: Monorepo,
  rule: PackageRule,
  file: ManifestFile,
): MemberVersion | undefined {
  const { config, configFile } = monorepo;
  if (rule.version !== undefined) {
    const index = config.packages.findIndex(({ version }) => version === rule.version);
    return stated(rule.version, 'config', () => configFile.locate(['packages', index, 'version']));
  }
  if (file.manifest.version !== undefined) {
    return stated(file.manifest.version, 'manifest', () => locateJson(file, ['version']));
  }
  const aliased = aliasedVersion(file.manifest);
  if (aliased || config.version === undefined) return aliased;
  return stated(config.version, 'config', () => configFile.locate(['version']));
}

/** Each package's highest release that the workspace's commit reaches. A metapackage has its library's. */
async function newestTags(workspace: Workspace): Promise<Map<string, ReleaseTag & { tag: string }>> {
  const { config, source, packages } = workspace;
  const libraries = packages.filter(({ featureOf }) => !featureOf);
  const newest = new Map<string | undefined, ReleaseTag & { tag: string }>();
  for (const tag of (await source.tags?.()) ?? []) {
    const release = parseReleaseTag(config, libraries, tag);
    const best = release && newest.get(release.package);
    if (release && (!best || compareVersions(parseVersion(release.version), parseVersion(best.version)) > 0)) {
      newest.set(release.package, { ...release, tag });
    }
  }
  const ofAll = newest.get(undefined);
  return new Map(
    packages.flatMap(({ name, featureOf }) => {
      const own = newest.get(featureOf?.package ?? name);
      const release = config.release.versioning === 'lockstep' ? (ofAll ?? own) : (own ?? ofAll);
      return release ? [[name, release] as const] : [];
    }),
  );
}

/** Every member's version: as declared, else from the newest reachable tag. */
export async function memberVersions(workspace: Workspace): Promise<Map<string, MemberVersion>> {
  const members = [...workspace.members.values()];
  const tags = members.some(({ declaredVersion }) => !declaredVersion) ? await newestTags(workspace) : undefined;
  const fromTag = (name: string): MemberVersion => {
    const release = tags?.get(name);
    return release ? { version: release.version, origin: 'tag', mirrorTag: release.mirrorTag } : DEFAULT_VERSION;
  };
  return new Map(members.map(({ name, declaredVersion }) => [name, declaredVersion ?? fromTag(name)]));
}

/** What `workspace` stands for: `^1.2` for 1.2.3 and for 1.2.x-dev. A branch without a number stands for itself. */
export function rangeOf(version: string): string {
  const [, major, minor = '0'] = /^v?(\d+)(?:\.(\d+))?/.exec(version) ?? [];
  return major === undefined ? version : `^${major}.${minor}`;
}
