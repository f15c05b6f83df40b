import type { Manifest } from '@kerf/manifest';
import { lastTaggedVersions } from '@kerf/publish';
import { memoize } from '@kerf/system';
import { type Package, packagesAtCommit, repositoryOf, type Workspace } from '@kerf/workspace';
import type { FeatureChange } from '../types';
import { stageOf } from '../versions/arithmetic';
import type { Commit } from './conventional';
import { compareFeatures } from './features';
import { commitsOfPackages } from './log';
import { librariesOf, type PastRelease } from './tags';

/** What has happened to a package since a release. */
export interface Changes {
  /** The release does not hold the package, or there is none. */
  isNew: boolean;
  commits: readonly Commit[];
  features: readonly FeatureChange[];
}

export interface PackageHistory {
  package: Package;
  /** Its newest version: that of the line's last release, unless that skipped it. Undefined if it is new. */
  version?: string;
  /** Its composer.json in the line's last release. */
  released?: Manifest;
  sinceLast: Changes;
  /** Differs from `sinceLast` after a pre-release. */
  sinceStable: Changes;
}

/** Packages that share their version: all of them in lockstep, else one. */
export interface Line {
  /** The package's name, with independent versions. */
  owner?: string;
  last?: PastRelease;
  stable?: PastRelease;
  packages: readonly PackageHistory[];
}

type Baselines = Pick<Line, 'last' | 'stable'>;
type Snapshot = (release: PastRelease) => Promise<ReadonlyMap<string, Package>>;

/** Reads the packages of each commit once. */
function snapshotsOf(workspace: Workspace): Snapshot {
  const packagesAt = memoize(async (commit) => {
    const packages = await packagesAtCommit(workspace, commit);
    return new Map(packages.map((found) => [found.name, found]));
  });
  return ({ commit }) => packagesAt(commit);
}

function baselinesIn(releases: readonly PastRelease[]): Baselines {
  return { last: releases[0], stable: releases.find(({ version }) => !stageOf(version)) };
}

/** A package counts the lockstep tags from before it had its own, if the last of them holds it. */
async function ownBaselines(name: string, reachable: readonly PastRelease[], snapshot: Snapshot): Promise<Baselines> {
  const common = reachable.find((release) => release.package === undefined);
  const wasInLockstep = common !== undefined && (await snapshot(common)).has(name);
  const counts = (release: PastRelease): boolean =>
    release.package === undefined ? wasInLockstep : release.package === name;
  return baselinesIn(reachable.filter(counts));
}

/** Groups the packages by the releases that they are compared with, so that each range of history is read once. */
async function readCommits(
  workspace: Workspace,
  starts: readonly (readonly [Package, Baselines])[],
): Promise<(name: string, since: PastRelease | undefined) => Commit[]> {
  const groups = new Map<string | undefined, Set<Package>>();
  for (const [target, { last, stable }] of starts) {
    for (const since of [last?.commit, stable?.commit]) groups.set(since, (groups.get(since) ?? new Set()).add(target));
  }
  const logs = new Map<string | undefined, Map<string, Commit[]>>();
  for (const [since, group] of groups)
    logs.set(since, await commitsOfPackages(repositoryOf(workspace), [...group], since));
  return (name, since) => logs.get(since?.commit)?.get(name) ?? [];
}

async function versionsAfterSkipping(
  workspace: Workspace,
  last: PastRelease | undefined,
): Promise<Map<string, string>> {
  if (!last || workspace.config.release['skip-unchanged'] === 'never') return new Map();
  return lastTaggedVersions(workspace, { kind: 'tag', name: last.tag, commit: last.commit });
}

export async function readLines(workspace: Workspace, reachable: readonly PastRelease[]): Promise<Line[]> {
  const snapshot = snapshotsOf(workspace);
  const isLockstep = workspace.config.release.versioning === 'lockstep';
  const common = baselinesIn(reachable.filter((release) => release.package === undefined));
  const starts = await Promise.all(
    librariesOf(workspace).map(
      async (target) => [target, isLockstep ? common : await ownBaselines(target.name, reachable, snapshot)] as const,
    ),
  );
  const commitsOf = await readCommits(workspace, starts);
  const ownVersions = await versionsAfterSkipping(workspace, isLockstep ? common.last : undefined);

  const changesSince = async ({ name, manifest }: Package, release: PastRelease | undefined): Promise<Changes> => {
    const old = release && (await snapshot(release)).get(name);
    const features = compareFeatures(old?.manifest?.features ?? new Map(), manifest?.features ?? new Map());
    return { isNew: !old, commits: commitsOf(name, release), features };
  };
  const lines = await Promise.all(
    starts.map(async ([target, { last, stable }]): Promise<Line> => {
      const old = last && (await snapshot(last)).get(target.name);
      const history: PackageHistory = {
        package: target,
        version: old && (ownVersions.get(target.name) ?? last?.version),
        released: old?.manifest,
        sinceLast: await changesSince(target, last),
        sinceStable: await changesSince(target, stable),
      };
      return { owner: target.name, last, stable, packages: [history] };
    }),
  );
  return isLockstep ? [{ ...common, packages: lines.flatMap(({ packages }) => packages) }] : lines;
}
