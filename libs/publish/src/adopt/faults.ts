import { count, type Diagnostic, listOf } from '@kerf/diagnostics';
import type { Repository } from '@kerf/git';
import { describeCommits } from '../commits';
import { errors } from '../errors';
import { describeDifferences } from '../mirrors/conflicts';
import type { Head } from './published';

/** `base` is the last commit of the mirror that was the monorepo's content; `split` is the tip's. */
export async function foreignContent(
  repository: Repository,
  name: string,
  head: Head,
  base: string | undefined,
  split: string,
): Promise<Diagnostic> {
  const [newest, lastKnown] = await describeCommits(repository, base ? [head.commit, base] : [head.commit]);
  return errors.diagnostic('mirror-foreign-content', {
    message: `The branch ${head.branch} of ${head.remote} has content that ${name} never had in the monorepo.`,
    details: [
      `Its newest commit is ${newest}`,
      lastKnown
        ? `Compared with its last commit that matches the monorepo, ${lastKnown}:`
        : "Compared with the monorepo's branch:",
      ...(await describeDifferences(repository, base ?? split, head.commit)),
    ],
    hint: 'If this clone is old, pull. Else make the same change in the monorepo, or undo it on the mirror, and run `kerf adopt` again.',
  });
}

export function notContinued(name: string, missed: readonly Head[]): Diagnostic {
  return errors.diagnostic('mirror-not-continued', {
    message: `No one history of ${name} continues ${count(missed.length, 'branch', 'branches')} along with the others: ${listOf(missed.map(({ branch, remote }) => `${branch} of ${remote}`))}.`,
    hint: 'Take that branch out of `branches` in the config, or replace it with `kerf push --force-with-lease`.',
  });
}
