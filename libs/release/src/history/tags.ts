import { type Package, parseReleaseTag, type ReleaseTag, repositoryOf, type Workspace } from '@kerf/workspace';
import { compareReleases } from '../versions/arithmetic';

export const TAGS = 'refs/tags/';
export const BRANCHES = 'refs/heads/';

export interface PastRelease extends ReleaseTag {
  tag: string;
  commit: string;
  /** Only releases that HEAD reaches count as the last one. The others merely take their versions. */
  isReachable: boolean;
}

/** The packages that have versions of their own. A feature's metapackage follows its library. */
export function librariesOf({ packages }: Workspace): Package[] {
  return packages.filter(({ featureOf }) => !featureOf);
}

/** Every tag that names a version, the highest first. */
export async function readPastReleases(workspace: Workspace): Promise<PastRelease[]> {
  const repository = repositoryOf(workspace);
  const [refs, reachable] = await Promise.all([repository.listRefs('refs/tags'), repository.tagsReachableFrom('HEAD')]);
  const [libraries, reached] = [librariesOf(workspace), new Set(reachable)];
  const releases = refs.flatMap(({ name, commit }): PastRelease[] => {
    const tag = name.slice(TAGS.length);
    const release = parseReleaseTag(workspace.config, libraries, tag);
    return release && commit ? [{ ...release, tag, commit, isReachable: reached.has(tag) }] : [];
  });
  return releases.sort((a, b) => compareReleases(b.version, a.version));
}
