import { listOf } from '@kerf/diagnostics';
import { errors } from './errors';
import { exposureOf } from './run/exposure';
import { type Journal, journalOf, JournalWriter, readJournal } from './run/journal';
import type { Session } from './run/session';
import { removeDeadGitLocks, undo } from './run/undo';
import { lastRelease } from './run/unfinished';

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
      hint: 'A published version is never taken back. `kerf release --resume` finishes it if need be; correct it in the next one.',
    });
  }
  if (dryRun) return journal.tags;
  await removeDeadGitLocks(session, journal);
  await undo(session, new JournalWriter(session.repository, journal), false);
  return journal.tags;
}
