import { type Diagnostic, KerfError, listOf, throwIfAny } from '@kerf/diagnostics';
import { requireCommit } from '@kerf/git';
import type { MirrorReport } from '@kerf/publish';
import { errors } from './errors';
import type { Intent } from './prepare';
import { dirtyTreeFaults } from './run/clone-checks';
import { commitAndTag, ensureTags } from './run/commit';
import { exposureOf } from './run/exposure';
import { hasReached, type Journal, JournalWriter, releaseOf } from './run/journal';
import { userGit } from './run/programs';
import { pushRelease, runAfterPush } from './run/publish';
import type { Session } from './run/session';
import { ownCommits, undo } from './run/undo';
import type { RecordedRelease, ReleasePlan } from './types';
import { describeRequest } from './versions/request';

export interface ReleaseResult {
  /** `undone`: it failed before anything was pushed. `incomplete`: the same command finishes it. */
  status: 'released' | 'tagged' | 'undone' | 'incomplete';
  tags: readonly string[];
  /** Undefined if it was undone. */
  commit?: string;
  /** Undefined where the run did not come to push the mirrors. */
  report?: MirrorReport;
  faults: readonly Diagnostic[];
}

function journalFor({ monorepo }: Session, plan: ReleasePlan): Journal {
  const { request, branch, base, commit, followUp } = plan;
  const paths = [...commit.changes, ...(followUp?.changes ?? [])].map(({ path }) => monorepo.rootPrefix + path);
  const tags = plan.tags.map(({ name }) => name);
  return { step: 'edit', command: describeRequest(request), request, branch, base, tags, paths: [...new Set(paths)] };
}

/** The question may have waited for a long time. */
async function requireUnchanged(session: Session, { base, branch }: ReleasePlan): Promise<void> {
  const { repository } = session;
  const [dirty, head, current] = await Promise.all([
    dirtyTreeFaults(session),
    requireCommit(repository, 'HEAD'),
    repository.currentBranch(),
  ]);
  throwIfAny(dirty);
  if (head === base && current === branch) return;
  throw errors.error('release-wrong-branch', {
    message: 'HEAD has moved since the plan was made.',
    hint: 'Run the command again.',
  });
}

/** Moves a clone that stands just before the release on to it, so that the commands see the released files. */
async function catchUp(session: Session, { base, tip, branch }: RecordedRelease): Promise<void> {
  const { repository } = session;
  const isJustBefore =
    (await repository.currentBranch()) === branch && (await repository.resolveCommit('HEAD')) === base;
  if (isJustBefore) await userGit(session, ['merge', '--quiet', '--ff-only', tip]);
}

function unfinishedFault(journal: Journal, exposure: string | undefined): Diagnostic {
  const state = exposure === undefined ? 'it is not pushed' : `${exposure}, so it is not undone`;
  return errors.diagnostic('release-incomplete', {
    message: `The release of ${listOf(journal.tags)} is not finished: ${state}.`,
    hint: 'Mend the fault, then run the same command again, or `kerf release --resume`.',
  });
}

/** Undoes a failed run if nothing of it has been pushed. Otherwise the journal stays, and the faults say so. */
async function settleFailure(
  session: Session,
  journal: JournalWriter,
  isSameRun: boolean,
): Promise<readonly Diagnostic[]> {
  const { state } = journal;
  const hasPushed = hasReached(state, 'push-upstream');
  const exposure = isSameRun && !hasPushed ? undefined : await exposureOf(session, state);
  if (!state.request) {
    // The commits and tags were there before this run, and are not its to take away.
    if (exposure === undefined || !hasPushed) await journal.remove();
    return [unfinishedFault(state, exposure)];
  }
  const isOnBranch = (await session.repository.currentBranch()) === state.branch;
  const isUndoable = exposure === undefined && isOnBranch && (await ownCommits(session, state)) !== undefined;
  if (!isUndoable) return [unfinishedFault(state, exposure)];
  try {
    await undo(session, journal, isSameRun);
    return [];
  } catch (error) {
    if (!(error instanceof KerfError)) throw error;
    const fault = errors.diagnostic('release-incomplete', {
      message: `Nothing of ${listOf(state.tags)} is pushed, but its edits could not be undone.`,
      details: [error.message, ...(error.diagnostics[0].details ?? [])],
      hint: 'Mend the fault, then run the same command again, or `kerf release --abort`.',
    });
    return [fault];
  }
}

/** Carries an intent out. A fault after the first write is in the result, which also says what became of the release. */
export async function apply(
  session: Session,
  intent: Exclude<Intent, { kind: 'nothing' }>,
  push: boolean,
): Promise<ReleaseResult> {
  if (intent.kind === 'start') await requireUnchanged(session, intent.plan);
  const journal = new JournalWriter(
    session.repository,
    intent.kind === 'start' ? journalFor(session, intent.plan) : intent.journal,
  );
  const { tags } = journal.state;
  let report: MirrorReport | undefined;
  await journal.write();
  try {
    const release =
      intent.kind === 'start' ? await commitAndTag(session, intent.plan, journal) : releaseOf(journal.state);
    if (!release) throw new Error('Only a release that has its commits can be finished.');
    if (!journal.state.request) await catchUp(session, release);
    if (push) {
      report = await pushRelease(session, release, journal);
      throwIfAny(report?.faults ?? []);
      await runAfterPush(session, release, journal);
    } else {
      await ensureTags(session, release);
    }
    // With --no-push, a push that was begun earlier is still to be finished.
    if (push || !hasReached(journal.state, 'push-upstream')) await journal.remove();
    return { status: push ? 'released' : 'tagged', tags, commit: release.commit, report, faults: [] };
  } catch (error) {
    const remaining = await settleFailure(session, journal, intent.kind === 'start');
    if (!(error instanceof KerfError)) throw error;
    const faults = [...error.diagnostics, ...remaining];
    if (remaining.length === 0) return { status: 'undone', tags, report, faults };
    return { status: 'incomplete', tags, commit: journal.state.commit, report, faults };
  }
}
