import { type Diagnostic, KerfError, type ProgressSink } from '@kerf/diagnostics';
import { parseReleaseTag, type Workspace } from '@kerf/workspace';
import { errors } from '../errors';
import { librariesOf } from '../history/tags';
import type { ReleasePlan } from '../types';
import { surveyMirrors } from './mirrors';
import type { Session } from './session';
import { trialCommit } from './trial-commit';
import type { Upstream } from './upstream';

/** These say that a remote cannot be asked from here, not that anything is wrong with the release. */
const OUT_OF_REACH = /^(remote-|release-upstream-failed$)/;

export async function faultsOf(check: () => Promise<readonly Diagnostic[]>): Promise<readonly Diagnostic[]> {
  try {
    return await check();
  } catch (error) {
    if (error instanceof KerfError) return error.diagnostics;
    throw error;
  }
}

/** Whoever leaves the push to CI may have no access to the remotes. What can be asked still counts. */
export function warnIfOutOfReach(faults: readonly Diagnostic[], progress: ProgressSink): Diagnostic[] {
  const [first, ...others] = faults.filter(({ code }) => OUT_OF_REACH.test(code));
  const more = others.length > 0 ? ` Nor could ${others.length} more be checked.` : '';
  if (first) progress({ type: 'warning', message: `Not checked: ${first.message}${more}` });
  return faults.filter(({ code }) => !OUT_OF_REACH.test(code));
}

/** A release tag of the upstream that HEAD reaches, and that the clone lacks. */
async function lackingTag(
  { repository }: Session,
  workspace: Workspace,
  { tags }: Upstream,
): Promise<string | undefined> {
  const names = await repository.git(['for-each-ref', '--format=%(refname:strip=2)', 'refs/tags']);
  const local = new Set(names.stdout.toString().split('\n'));
  const libraries = librariesOf(workspace);
  for (const [tag, { commit }] of tags) {
    const isLacking = !local.has(tag) && parseReleaseTag(workspace.config, libraries, tag) !== undefined;
    if (isLacking && (await repository.isAncestor(commit, 'HEAD'))) return tag;
  }
  return undefined;
}

/** A clone that lacks commits would release old code, and one that lacks tags would count from the wrong version. */
export async function behindFaults(
  session: Session,
  workspace: Workspace,
  upstream: Upstream,
  branch: string,
): Promise<Diagnostic[]> {
  const { remote, head } = upstream;
  const behind = (message: string, hint: string): Diagnostic[] => [
    errors.diagnostic('release-behind-upstream', { message, hint }),
  ];
  if (head && !(await session.repository.isAncestor(head, 'HEAD'))) {
    return behind(`${branch} is behind its upstream: ${remote} has commits that it lacks.`, 'Pull them first.');
  }
  const tag = await lackingTag(session, workspace, upstream);
  if (tag === undefined) return [];
  const message = `${remote} has the release ${tag} on ${branch}, and this clone lacks that tag.`;
  return behind(message, `Run \`git fetch --tags ${remote}\`.`);
}

export function takenUpstreamFaults({ tags }: ReleasePlan, upstream: Upstream): Diagnostic[] {
  return tags
    .filter(({ name }) => upstream.tags.has(name))
    .map(({ name }) =>
      errors.diagnostic('release-version-taken', {
        message: `${upstream.remote} has the tag ${name} already.`,
        hint: 'Release another version. A published one is never replaced.',
      }),
    );
}

/** Gates and splits the commits that the plan would make, and asks every mirror whether it can take them. */
export async function mirrorFaults(session: Session, plan: ReleasePlan): Promise<readonly Diagnostic[]> {
  const { base, branch, commit: release, followUp } = plan;
  const commit = await trialCommit(session, base, release.changes);
  const tip = followUp ? await trialCommit(session, commit, followUp.changes) : commit;
  const tags = plan.tags.map(({ name }) => name);
  return faultsOf(async () => (await surveyMirrors(session, { branch, tags, commit, tip })).faults);
}
