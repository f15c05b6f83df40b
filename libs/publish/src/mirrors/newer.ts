import { silent } from '@kerf/diagnostics';
import { packagesAtCommit } from '@kerf/workspace';
import { contains } from '../commits';
import type { Publisher } from '../publisher';
import { fullNameOf, UPSTREAM } from '../refs/local';
import { fetchFromUpstream } from '../refs/upstream';
import { splitAsAdopted } from '../split-as-adopted';
import type { SourceRef } from '../types';

/** The tips of the same branch, here and at `origin`, that have moved on from `source`. */
async function newerTips(publisher: Publisher, source: SourceRef): Promise<string[]> {
  const { repository } = publisher;
  const names = [fullNameOf(source), `refs/remotes/${UPSTREAM}/${source.name}`];
  const tips = await Promise.all([
    fetchFromUpstream(publisher, source),
    ...names.map((name) => repository.resolveCommit(name)),
  ]);
  const others = [...new Set(tips)].filter((tip): tip is string => tip !== undefined && tip !== source.commit);
  const isNewer = await Promise.all(others.map((tip) => contains(repository, tip, source.commit)));
  return others.filter((_, index) => isNewer[index]);
}

/**
 * For each of the `remotes`, the splits of later commits of a branch. They tell a mirror that the job of a later
 * commit reached first from one that somebody has committed to.
 */
export async function newerSplits(
  publisher: Publisher,
  source: SourceRef,
  remotes: ReadonlySet<string>,
): Promise<Map<string, string[]>> {
  const splits = new Map<string, string[]>();
  for (const tip of await newerTips(publisher, source)) {
    const all = await packagesAtCommit(publisher.monorepo, tip);
    const packages = all.filter((owner) => owner.remotes.some((remote) => remotes.has(remote)));
    const imageOf = await splitAsAdopted({ ...publisher, progress: silent }, packages, [tip]);
    for (const owner of packages) {
      const image = imageOf(owner, tip);
      if (!image) continue;
      for (const remote of owner.remotes) splits.set(remote, [...(splits.get(remote) ?? []), image.commit]);
    }
  }
  return splits;
}
