import { splitHistory } from '@kerf/split';
import { type Package, parseReleaseTag } from '@kerf/workspace';
import { libraryOf } from '../choice';
import { treeOf } from '../commits';
import type { Publisher } from '../publisher';
import { listSourceRefs } from '../refs/local';
import type { Published } from './published';

/** Finds the monorepo's commit that a tag of a package's mirror stands for. The package's own tag goes before a common one. */
async function tagSourcesOf(
  { monorepo, repository }: Publisher,
  packages: readonly Package[],
): Promise<(owner: Package, mirrorTag: string) => string | undefined> {
  const common = new Map<string, string>();
  const own = new Map<string, string>();
  for (const { kind, name, commit } of await listSourceRefs(repository)) {
    if (kind !== 'tag') continue;
    const release = parseReleaseTag(monorepo.config, packages, name);
    if (release?.package) own.set(`${release.package} ${release.mirrorTag}`, commit);
    else common.set(release?.mirrorTag ?? name, commit);
  }
  return (owner, mirrorTag) => own.get(`${libraryOf(owner)} ${mirrorTag}`) ?? common.get(mirrorTag);
}

/** For each package, the published tags that a push would otherwise stop at: those with other content than the monorepo's. */
export async function findKeptTags(
  publisher: Publisher,
  packages: readonly Package[],
  mirrors: readonly Published[],
): Promise<Map<Published, Map<string, string>>> {
  const { repository } = publisher;
  const sourceOf = await tagSourcesOf(publisher, packages);
  const tags = mirrors.flatMap((published) =>
    published.tags.flatMap(([name, id]) => {
      const source = sourceOf(published.owner, name);
      return source ? [{ published, name, id, source }] : [];
    }),
  );
  const kept = new Map(mirrors.map((published) => [published, new Map<string, string>()]));
  if (tags.length === 0) return kept;
  const owners = [...new Set(tags.map(({ published }) => published.owner))];
  const result = await splitHistory(repository, {
    packages: owners,
    commits: [...new Set(tags.map(({ source }) => source))],
  });
  await Promise.all(
    tags.map(async ({ published, name, id, source }) => {
      const image = result.imageOf(published.owner, source);
      if (image && image.tree !== (await treeOf(repository, id))) kept.get(published)?.set(name, id);
    }),
  );
  return kept;
}
