import { splitHistory } from '@kerf/split';
import { type Package, parseReleaseTag } from '@kerf/workspace';
import { libraryOf } from '../choice';
import { treeOf } from '../commits';
import type { Publisher } from '../publisher';
import { listSourceRefs } from '../refs/local';
import type { Published } from './published';

/** For each package, the published tags that a push would otherwise stop at: those with other content than the monorepo's. */
export async function findKeptTags(
  { monorepo, repository }: Publisher,
  packages: readonly Package[],
  mirrors: readonly Published[],
): Promise<Map<Published, Map<string, string>>> {
  const sources = new Map<string, string>();
  for (const { kind, name, commit } of await listSourceRefs(repository)) {
    const release =
      kind === 'tag'
        ? (parseReleaseTag(monorepo.config, packages, name) ?? { mirrorTag: name, package: undefined })
        : undefined;
    if (release) sources.set(`${release.package ?? ''} ${release.mirrorTag}`, commit);
  }
  const tags = mirrors.flatMap((published) =>
    published.tags.flatMap(([name, id]) => {
      const source = sources.get(`${libraryOf(published.owner)} ${name}`) ?? sources.get(` ${name}`);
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
