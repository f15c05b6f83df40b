import { type Package, packagesAtCommit, packagesAtRef, parseReleaseTag } from '@kerf/workspace';
import { memoize } from '@kerf/system';
import { chooserOf, libraryOf } from './choice';
import type { Publisher } from './publisher';
import { fullNameOf } from './refs/local';
import { splitPackages } from './splitting';
import { findSkipped } from './tags/skipped';
import type { MirrorRequest, SourceRef } from './types';

/** One ref that the mirrors of one package should have. */
export interface Target {
  owner: Package;
  source: SourceRef;
  /** Its full name on the mirrors. */
  ref: string;
  commit: string;
}

export interface Targets {
  targets: Target[];
  /** For each tag, the packages that `skip-unchanged` leaves out. */
  skipped: ReadonlyMap<string, readonly string[]>;
}

/** Decides which packages get which ref under what name, and splits them. */
export async function findTargets(publisher: Publisher, request: MirrorRequest): Promise<Targets> {
  const { monorepo } = publisher;
  const packagesAt = memoize((commit) => packagesAtCommit(monorepo, commit));
  const skipped = await findSkipped(publisher, request.refs, packagesAt);
  // The tag of a package that its commit lacks must still be known as that package's, or it would go to all the others.
  const today = request.refs.some(({ kind }) => kind === 'tag') ? await packagesAtRef(monorepo, 'HEAD') : [];
  const known: Package[] = [...today];
  const candidates: Omit<Target, 'commit'>[] = [];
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
  const chosen = candidates.filter(({ owner }) => isChosen(owner));
  const imageOf = await splitPackages(
    publisher,
    chosen.map(({ owner }) => owner),
    chosen.map(({ source }) => source.commit),
  );
  const targets = chosen.flatMap((target) => {
    const image = imageOf(target.owner, target.source.commit);
    return image ? [{ ...target, commit: image.commit }] : [];
  });
  return { targets, skipped };
}
