import { count, type Diagnostic, listOf } from '@kerf/diagnostics';
import type { Repository } from '@kerf/git';
import { splitHistory } from '@kerf/split';
import { describeCommits } from '../commits';
import { errors } from '../errors';
import { describeDifferences } from '../mirrors/conflicts';
import type { Publisher } from '../publisher';
import { type ContinuedPackage, continued } from './continue';
import { readHistory } from './history';
import type { Head, Published } from './published';
import type { AdoptionRecord } from './record';
import { Matcher } from './ties';
import { runTrials, type Trial, tryHistories } from './trials';

/** How a package continues its mirrors. */
export interface Solution {
  /** Undefined if no branch can be continued. */
  spec?: ContinuedPackage;
  heads: readonly Head[];
  faults: readonly Diagnostic[];
}

/** `base` is the last commit of the mirror that was the monorepo's content; `split` is the tip's. */
async function foreignContent(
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
    hint: 'If this clone is old, pull. Else commit the same files in the monorepo, or undo them on the mirror, and run `kerf adopt` again.',
  });
}

function notContinued(name: string, missed: readonly Head[]): Diagnostic {
  return errors.diagnostic('mirror-not-continued', {
    message: `No one history of ${name} continues ${count(missed.length, 'branch', 'branches')} along with the others: ${listOf(missed.map(({ branch, remote }) => `${branch} of ${remote}`))}.`,
    hint: 'Take that branch out of `branches` in the config, or replace it with `kerf push --force-with-lease`.',
  });
}

/** For the packages that no history mode continues in full. */
async function solveByContent(
  publisher: Publisher,
  tried: ReadonlyMap<Published, readonly Trial[]>,
): Promise<Map<Published, Solution>> {
  const { repository } = publisher;
  const mirrors = [...tried.keys()];
  const monorepo = await readHistory(
    repository,
    mirrors.flatMap(({ heads }) => heads.map(({ tip }) => tip)),
  );
  const commits = monorepo.commits.map(({ id }) => id);
  const plain = await splitHistory(repository, { packages: mirrors.map(({ owner }) => owner), commits });
  const solutions = new Map<Published, Solution>();
  for (const [published, trials] of tried) {
    const { owner } = published;
    const pushed = published.heads.filter(({ tip }) => plain.imageOf(owner, tip));
    const history = await readHistory(
      repository,
      pushed.map(({ commit }) => commit),
    );
    const matcher = new Matcher(monorepo, history, (commit) => plain.imageOf(owner, commit)?.tree);
    const [heads, faults]: [Head[], Diagnostic[]] = [[], []];
    for (const head of pushed) {
      const base = matcher.lastKnown(head);
      if (base === head.commit) heads.push(head);
      else
        faults.push(
          await foreignContent(repository, owner.name, head, base, plain.imageOf(owner, head.tip)?.commit ?? ''),
        );
    }
    const fitting = trials.find(({ missed }) => !missed.some((head) => heads.includes(head)))?.spec;
    const tie = (): ContinuedPackage =>
      continued(owner, {
        continuation: {
          ties: Object.fromEntries(matcher.tie(heads)),
          heads: [...new Set(heads.map(({ commit }) => commit))],
        },
      });
    solutions.set(published, { spec: heads.length > 0 ? (fitting ?? tie()) : undefined, heads, faults });
  }
  return solutions;
}

/** Ties are kept only for what a real split shows that they continue. */
async function confirm(publisher: Publisher, solutions: Map<Published, Solution>): Promise<void> {
  const attempts = [...solutions].flatMap(([published, { spec, ...rest }]) =>
    spec?.continuation ? [{ published, spec, ...rest }] : [],
  );
  const trials = await runTrials(publisher, attempts);
  for (const [index, { published, spec, heads, faults }] of attempts.entries()) {
    const missed = trials[index]?.missed ?? [];
    if (missed.length === 0) continue;
    const rest = heads.filter((head) => !missed.includes(head));
    solutions.set(published, {
      spec: rest.length > 0 ? spec : undefined,
      heads: rest,
      faults: [...faults, notContinued(spec.name, missed)],
    });
  }
}

/** Finds how each package continues its mirrors: by a history mode if one gives their commits, else by ties. */
export async function solve(
  publisher: Publisher,
  mirrors: readonly Published[],
  adoptions: AdoptionRecord,
): Promise<Map<Published, Solution>> {
  const tried = await tryHistories(publisher, mirrors, adoptions);
  const unsolved = new Map([...tried].filter(([, trials]) => trials.at(-1)?.missed.length));
  const solutions = unsolved.size > 0 ? await solveByContent(publisher, unsolved) : new Map<Published, Solution>();
  await confirm(publisher, solutions);
  for (const [published, trials] of tried) {
    if (!unsolved.has(published))
      solutions.set(published, { spec: trials.at(-1)?.spec, heads: published.heads, faults: [] });
  }
  return solutions;
}
