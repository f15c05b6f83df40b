import { silent } from '@kerf/diagnostics';
import { requireCommit } from '@kerf/git';
import { TAGS } from '../history/tags';
import { findLastRelease } from '../history/trailers';
import type { RecordedRelease } from '../types';
import { refsIn, surveyMirrors } from './mirrors';
import type { Session } from './session';
import { missingUpstream, type Upstream } from './upstream';

/** How far a release has come, going by the refs alone. */
export interface Standing {
  /** Some remote has a tag of it. */
  isPublished: boolean;
  /** Some remote lacks a tag of it. */
  lacksTags: boolean;
  /** Every remote has answered, and has all of it. */
  isComplete: boolean;
}

/**
 * The last release that kerf made here. A CI job that is run again stands on the commit before its own release, so
 * a release that the upstream has on top of HEAD counts too.
 */
export async function lastRelease(
  session: Session,
  branch: string | undefined,
  upstream: Upstream | undefined,
): Promise<RecordedRelease | undefined> {
  const { repository } = session;
  const head = await requireCommit(repository, 'HEAD');
  const theirs =
    upstream?.head && upstream.head !== head ? await findLastRelease(repository, upstream.head, branch) : undefined;
  const release =
    theirs && [theirs.base, theirs.commit].includes(head) ? theirs : await findLastRelease(repository, head, branch);
  if (!release) return undefined;
  // A copy made by a rebase or a cherry-pick has the trailers, but the tags stay with the original.
  const tagged = await Promise.all(release.tags.map((tag) => repository.resolveCommit(TAGS + tag)));
  const published = release.tags.map((tag) => upstream?.tags.get(tag)?.commit);
  return [...tagged, ...published].every((commit) => commit === undefined || commit === release.commit)
    ? release
    : undefined;
}

export async function hasOwnTags({ repository }: Session, { tags }: RecordedRelease): Promise<boolean> {
  return (await Promise.all(tags.map((tag) => repository.resolveCommit(TAGS + tag)))).every(Boolean);
}

export async function standingOf(
  session: Session,
  release: RecordedRelease,
  upstream: Upstream | undefined,
): Promise<Standing> {
  const report = await surveyMirrors({ ...session, progress: silent }, release);
  const missing = upstream ? await missingUpstream(session, upstream, release) : [];
  const upstreamTags = release.tags.filter((tag) => upstream?.tags.has(tag));
  return {
    isPublished: upstreamTags.length > 0 || refsIn(report, ['current'], TAGS).length > 0,
    lacksTags:
      refsIn(report, ['missing'], TAGS).length > 0 ||
      (upstream !== undefined && upstreamTags.length < release.tags.length),
    isComplete:
      missing.length === 0 && report.faults.length === 0 && refsIn(report, ['missing', 'behind']).length === 0,
  };
}
