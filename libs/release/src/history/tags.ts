import { isValidRefName } from '@kerf/git';
import { type Package, parseReleaseTag, type ReleaseTag, repositoryOf, type Workspace } from '@kerf/workspace';
import { compareReleases, stageOf } from '../versions/arithmetic';

export const TAGS = 'refs/tags/';
export const BRANCHES = 'refs/heads/';
const MOST_ASKED_SINGLY = 4;

export interface PastRelease extends ReleaseTag {
  tag: string;
  commit: string;
}

/** Each list has the highest version first. */
export interface PastReleases {
  all: readonly PastRelease[];
  /** Those that HEAD reaches, at least down to the last stable one. The others merely take their versions. */
  reachable: readonly PastRelease[];
}

export function isValidTagName(name: string): boolean {
  return isValidRefName(TAGS + name) && !name.startsWith('-');
}

/** The packages that have versions of their own. A feature's metapackage follows its library. */
export function librariesOf({ packages }: Workspace): Package[] {
  return packages.filter(({ featureOf }) => !featureOf);
}

/** Asking git for all tags that HEAD reaches walks the whole history. On the main line the highest few are enough. */
async function reachableOf(workspace: Workspace, all: readonly PastRelease[]): Promise<PastRelease[]> {
  const repository = repositoryOf(workspace);
  if (all.length === 0) return [];
  const common = workspace.config.release.versioning === 'lockstep' ? all.filter((release) => !release.package) : [];
  const highest = common.slice(0, common.findIndex(({ version }) => !stageOf(version)) + 1);
  if (highest.length <= MOST_ASKED_SINGLY) {
    const answers = await Promise.all(highest.map(({ commit }) => repository.isAncestor(commit, 'HEAD')));
    if (answers.at(-1)) return highest.filter((_, index) => answers[index]);
  }
  const reached = new Set(await repository.tagsReachableFrom('HEAD'));
  return all.filter(({ tag }) => reached.has(tag));
}

/** The tags that name a version. */
export async function readPastReleases(workspace: Workspace): Promise<PastReleases> {
  const libraries = librariesOf(workspace);
  const all = (await repositoryOf(workspace).listRefs('refs/tags')).flatMap(({ name, commit }): PastRelease[] => {
    const tag = name.slice(TAGS.length);
    const release = parseReleaseTag(workspace.config, libraries, tag);
    return release && commit ? [{ ...release, tag, commit }] : [];
  });
  all.sort((a, b) => compareReleases(b.version, a.version));
  return { all, reachable: await reachableOf(workspace, all) };
}
