import { silent } from '@kerf/diagnostics';
import { requireCommit } from '@kerf/git';
import { TAGS } from '../history/tags';
import { findLastRelease } from '../history/trailers';
import type { RecordedRelease } from '../types';
import { mirrorsLackTags, refsIn, surveyMirrors } from './mirrors';
import type { Session } from './session';
import { missingUpstream, type Upstream } from './upstream';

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
  const [ours, theirs] = await Promise.all([
    findLastRelease(repository, [head], branch),
    upstream?.head && upstream.head !== head
      ? findLastRelease(repository, [upstream.head, '--not', `${head}^@`], branch)
      : undefined,
  ]);
  const release = theirs && [theirs.base, theirs.commit].includes(head) ? theirs : ours;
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

/** Whether every remote answers, and has all of the release. Without an upstream, the clone stands in for it. */
export async function isComplete(
  session: Session,
  release: RecordedRelease,
  upstream: Upstream | undefined,
): Promise<boolean> {
  const isTagged = upstream
    ? (await missingUpstream(session, upstream, release)).length === 0
    : await hasOwnTags(session, release);
  if (!isTagged) return false;
  const report = await surveyMirrors({ ...session, progress: silent }, release);
  return report.faults.length === 0 && refsIn(report, ['missing', 'behind']).length === 0;
}

/** Whether some remote lacks a tag of the release. */
export async function lacksTags(
  session: Session,
  release: RecordedRelease,
  upstream: Upstream | undefined,
): Promise<boolean> {
  if (upstream && release.tags.some((tag) => !upstream.tags.has(tag))) return true;
  return mirrorsLackTags({ ...session, progress: silent }, release);
}

/** Whether some remote has a tag of the release. */
export async function isPublished(
  session: Session,
  release: RecordedRelease,
  upstream: Upstream | undefined,
): Promise<boolean> {
  if (release.tags.some((tag) => upstream?.tags.has(tag))) return true;
  return refsIn(await surveyMirrors({ ...session, progress: silent }, release), ['current'], TAGS).length > 0;
}
