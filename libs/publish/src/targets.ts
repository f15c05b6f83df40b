import { requireCommit } from '@kerf/git';
import { type Package, packagesAtCommit, parseReleaseTag } from '@kerf/workspace';
import { memoize } from '@kerf/system';
import { chooserOf, libraryOf } from './choice';
import type { Publisher } from './publisher';
import { fullNameOf } from './refs/local';
import { splitAsAdopted } from './split-as-adopted';
import { findSkipped } from './tags/skipped';
import type { MirrorRequest, SourceRef } from './types';

/** One ref that the mirrors of one package should have. */
interface ExpectedRef {
  owner: Package;
  source: SourceRef;
  /** Its full name on the mirrors. */
  ref: string;
}

/** With the split commit that it should lead to. */
export interface Target extends ExpectedRef {
  commit: string;
}

/** Decides which packages get which ref under what name. `skipped` has those that `skip-unchanged` leaves out of each tag. */
export async function expectedRefs(
  publisher: Publisher,
  request: MirrorRequest,
): Promise<{ expected: ExpectedRef[]; skipped: ReadonlyMap<string, readonly string[]> }> {
  const { monorepo, repository } = publisher;
  const packagesAt = memoize((commit) => packagesAtCommit(monorepo, commit));
  const skipped = await findSkipped(publisher, request.refs, packagesAt);
  // The tag of a package that its commit lacks must still be known as that package's, or it would go to all the others.
  const today = request.refs.some(({ kind }) => kind === 'tag')
    ? await packagesAt(await requireCommit(repository, 'HEAD'))
    : [];
  const known: Package[] = [...today];
  const candidates: ExpectedRef[] = [];
  for (const source of request.refs) {
    const packages = await packagesAt(source.commit);
    const isTag = source.kind === 'tag';
    const release = isTag ? parseReleaseTag(monorepo.config, [...packages, ...today], source.name) : undefined;
    const ref = fullNameOf({ kind: source.kind, name: release?.mirrorTag ?? source.name });
    const left = new Set(isTag ? skipped.get(source.name) : []);
    for (const owner of packages) {
      known.push(owner);
      const isReleased = release?.package === undefined || [owner.name, libraryOf(owner)].includes(release.package);
      if (isReleased && !left.has(owner.name)) candidates.push({ owner, source, ref });
    }
  }
  const isChosen = chooserOf(monorepo, known, request);
  return { expected: candidates.filter(({ owner }) => isChosen(owner)), skipped };
}

export async function splitTargets(publisher: Publisher, expected: readonly ExpectedRef[]): Promise<Target[]> {
  const packages = expected.map(({ owner }) => owner);
  const commits = expected.map(({ source }) => source.commit);
  const imageOf = await splitAsAdopted(publisher, packages, commits);
  return expected.flatMap((target) => {
    const image = imageOf(target.owner, target.source.commit);
    return image ? [{ ...target, commit: image.commit }] : [];
  });
}
