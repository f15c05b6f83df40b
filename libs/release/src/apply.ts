import { type Diagnostic, KerfError, listOf, throwIfAny } from '@kerf/diagnostics';
import { requireCommit } from '@kerf/git';
import type { MirrorReport } from '@kerf/publish';
import { errors } from './errors';
import type { Intent } from './prepare';
import { dirtyTreeFaults } from './run/clone-checks';
import { commitAndTag, ensureTags } from './run/commit';
import { exposureOf } from './run/exposure';
import { hasReached, type Journal, journalOf, JournalWriter, readJournal, releaseOf } from './run/journal';
import { pushRelease, runAfterPush } from './run/publish';
import { type Session, userGit } from './run/session';
import { ownCommits, removeDeadGitLocks, undo } from './run/undo';
import { lastRelease } from './run/unfinished';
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

/** Undoes a failed run if nothing of it has been pushed, and else leaves the journal for the next one. */
async function settleFailure(
  session: Session,
  journal: JournalWriter,
  isSameRun: boolean,
): Promise<'undone' | Diagnostic> {
  const { state } = journal;
  const hasNotTried = isSameRun && !hasReached(state, 'push-upstream');
  const exposure = hasNotTried ? undefined : await exposureOf(session, state);
  const isOnBranch = (await session.repository.currentBranch()) === state.branch;
  // Commits and tags that an earlier, successful run has made are not this run's to take away.
  if (exposure === undefined && state.request && isOnBranch && (await ownCommits(session, state))) {
    await undo(session, journal, hasNotTried && !releaseOf(state));
    return 'undone';
  }
  if (!state.request && !hasReached(state, 'push-upstream')) await journal.remove();
  const onlyCommands = hasReached(state, 'after-push');
  const fault = errors.diagnostic('release-incomplete', {
    message: `The release of ${listOf(state.tags)} is not finished: ${onlyCommands ? 'it is published, but a command has still to run' : (exposure ?? 'it is not pushed')}${exposure && !onlyCommands ? ', so it is not undone' : ''}.`,
    hint: 'Mend the fault, then run the same command again, or `kerf release --resume`.',
  });
  return fault;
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
    const outcome = await settleFailure(session, journal, intent.kind === 'start');
    if (!(error instanceof KerfError)) throw error;
    if (outcome === 'undone') return { status: 'undone', tags, report, faults: error.diagnostics };
    return {
      status: 'incomplete',
      tags,
      commit: journal.state.commit,
      report,
      faults: [...error.diagnostics, outcome],
    };
  }
}

/** A release that stopped after its tag, as with `--no-push`, has no journal and is found in the refs. */
async function journalAtHead(session: Session): Promise<Journal | undefined> {
  const { repository } = session;
  const last = await lastRelease(session, await repository.currentBranch(), undefined);
  return last && last.tip === (await repository.resolveCommit('HEAD')) ? journalOf(last) : undefined;
}

/** Undoes a release of which nothing has been pushed. Returns its tags, or nothing if there is no such release. */
export async function abort(session: Session, dryRun: boolean): Promise<readonly string[] | undefined> {
  const journal = (await readJournal(session.repository)) ?? (await journalAtHead(session));
  if (!journal) return undefined;
  const exposure = await exposureOf(session, journal);
  if (exposure !== undefined) {
    throw errors.error('release-cannot-abort', {
      message: `The release of ${listOf(journal.tags)} cannot be undone: ${exposure}.`,
      hint: 'A published version is never taken back. Finish it with `kerf release --resume`, and correct it in the next one.',
    });
  }
  if (dryRun) return journal.tags;
  await removeDeadGitLocks(session, journal);
  await undo(session, new JournalWriter(session.repository, journal), false);
  return journal.tags;
}
