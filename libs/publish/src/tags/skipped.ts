import { compareVersions, parseVersion, type Version } from '@kerf/constraint';
import { type Monorepo, type Package, packagesAtCommit, parseReleaseTag } from '@kerf/workspace';
import { openPublisher, type Publisher } from '../publisher';
import { listSourceRefs } from '../refs/local';
import { splitPackages } from '../splitting';
import type { SourceRef } from '../types';
import { decideTags, maySkip, type TaggedRelease } from './policy';

interface Release extends SourceRef {
  version: Version;
}

function lockstepReleases({ config }: Monorepo, refs: readonly SourceRef[]): Release[] {
  return refs.flatMap((ref) => {
    const release = ref.kind === 'tag' ? parseReleaseTag(config, [], ref.name) : undefined;
    return release ? [{ ...ref, version: parseVersion(release.version) }] : [];
  });
}

/** Maps each release, and those before it, to the one that it is compared with: the highest stable one that it reaches. */
async function findPredecessors(
  publisher: Publisher,
  wanted: readonly Release[],
): Promise<Map<Release, string | undefined>> {
  const { monorepo, repository } = publisher;
  const policy = monorepo.config.release['skip-unchanged'];
  const stable = lockstepReleases(monorepo, await listSourceRefs(repository))
    .filter(({ version }) => version.stability === 'stable')
    .sort((a, b) => compareVersions(b.version, a.version));
  const previousOf = async ({ version, commit }: Release): Promise<Release | undefined> => {
    for (const other of stable) {
      const isComparable = compareVersions(other.version, version) < 0 && maySkip(policy, other.version, version);
      if (isComparable && (await repository.isAncestor(other.commit, commit))) return other;
    }
    return undefined;
  };
  const releases = new Map(wanted.map((release) => [release.name, release]));
  const predecessors = new Map<Release, string | undefined>();
  for (const release of releases.values()) {
    const previous = await previousOf(release);
    if (previous && !releases.has(previous.name)) releases.set(previous.name, previous);
    predecessors.set(release, previous?.name);
  }
  return predecessors;
}

/** For each tag, the packages that `skip-unchanged` leaves out. It follows from the refs alone, so every clone agrees. */
export async function findSkipped(
  publisher: Publisher,
  refs: readonly SourceRef[],
  packagesAt: (commit: string) => Promise<Package[]>,
): Promise<Map<string, string[]>> {
  const { versioning, 'skip-unchanged': policy } = publisher.monorepo.config.release;
  const wanted = policy === 'never' || versioning !== 'lockstep' ? [] : lockstepReleases(publisher.monorepo, refs);
  if (wanted.length === 0) return new Map();
  const predecessors = await findPredecessors(publisher, wanted);
  const releases = [...predecessors.keys()].sort((a, b) => compareVersions(a.version, b.version));
  const commits = releases.map(({ commit }) => commit);
  const imageOf = await splitPackages(publisher, (await Promise.all(commits.map(packagesAt))).flat(), commits);
  const decided = new Map<string | undefined, TaggedRelease>();
  const skipped = new Map<string, string[]>();
  for (const release of releases) {
    const { version, commit } = release;
    const packages = await packagesAt(commit);
    const trees = new Map(packages.map((owner) => [owner.name, imageOf(owner, commit)?.tree ?? '']));
    const decision = decideTags({ version, packages, trees }, decided.get(predecessors.get(release)));
    decided.set(release.name, decision);
    skipped.set(
      release.name,
      [...decision.lastTagged].flatMap(([name, last]) => (last === version ? [] : [name])),
    );
  }
  return skipped;
}

/** The packages that `skip-unchanged` leaves without this tag, which need not exist yet. */
export async function skippedPackages(monorepo: Monorepo, tag: SourceRef): Promise<string[]> {
  const skipped = await findSkipped(await openPublisher(monorepo), [tag], (commit) =>
    packagesAtCommit(monorepo, commit),
  );
  return skipped.get(tag.name) ?? [];
}
