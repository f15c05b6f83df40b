import type { Repository } from '@kerf/git';
import picomatch from 'picomatch';
import type { Imported } from '../import/types';

const SAMPLE_TAGS = ['v1.2.3', '1.2.3', 'v1.2', 'v1.2.3-beta1', '1.2.3-beta1'];

export interface KnownRefs {
  /** Those that HEAD reaches, if there are any. Newest first, where git can tell. */
  tags: string[];
  branches: string[];
  current?: string;
}

async function tagsByAge(repository: Repository): Promise<string[]> {
  if (repository.backend !== 'system') {
    return (await repository.listRefs('refs/tags')).map(({ name }) => name.slice('refs/tags/'.length));
  }
  const format = '--format=%(refname:strip=2)';
  const { stdout } = await repository.git(['for-each-ref', '--sort=-creatordate', format, 'refs/tags']);
  return stdout.toString().split('\n').filter(Boolean);
}

export async function readRefs(repository: Repository | undefined): Promise<KnownRefs> {
  if (!repository) return { tags: [], branches: [] };
  const [all, reachable, branches, current] = await Promise.all([
    tagsByAge(repository),
    repository.tagsReachableFrom('HEAD').then((tags) => new Set(tags)),
    repository.listRefs('refs/heads', 'refs/remotes/origin'),
    repository.currentBranch(),
  ]);
  return {
    tags: reachable.size > 0 ? all.filter((tag) => reachable.has(tag)) : all,
    branches: branches.map(({ name }) => name.replace(/^refs\/(heads|remotes\/origin)\//, '')),
    current,
  };
}

/** `branches` and `tags` for the config; undefined where the default serves. */
export function selectRefs(imported: Imported, known: KnownRefs): { branches?: string[]; tags?: string[] } {
  if (!imported.refs) {
    const hasUsualBranch = [...known.branches, known.current].some((name) => /^(main|master|v?\d.*)$/.test(name ?? ''));
    return { branches: imported.branches ?? (hasUsualBranch || !known.current ? undefined : [known.current]) };
  }
  const takesAny = (glob: string, names: readonly string[]): boolean =>
    names.some((name) => picomatch.isMatch(name, glob, { bash: true }));
  const isForTags = (glob: string): boolean => takesAny(glob, [...known.tags, ...SAMPLE_TAGS]);
  return {
    branches: imported.refs.filter((glob) => takesAny(glob, known.branches) || !isForTags(glob)),
    tags: imported.refs.filter(isForTags),
  };
}
