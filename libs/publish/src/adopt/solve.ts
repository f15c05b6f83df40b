import type { Diagnostic } from '@kerf/diagnostics';
import { splitHistory } from '@kerf/split';
import type { Publisher } from '../publisher';
import type { ContinuedPackage } from './continue';
import { foreignContent, notContinued } from './faults';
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

/** The history mode that continues the most heads, and of equals the first that was tried. */
function bestPlainSpec({ owner }: Published, trials: readonly Trial[]): ContinuedPackage {
  const plain = trials.filter(({ spec }) => !spec.continuation);
  return plain.sort((a, b) => a.missed.length - b.missed.length)[0]?.spec ?? owner;
}

function tied(plain: ContinuedPackage, matcher: Matcher, heads: readonly Head[]): ContinuedPackage {
  const ties = Object.fromEntries(matcher.tie(heads));
  return { ...plain, continuation: { ties, heads: [...new Set(heads.map(({ commit }) => commit))] } };
}

/** For the packages that no history mode continues in full. */
async function solveByContent(
  { repository }: Publisher,
  tried: ReadonlyMap<Published, readonly Trial[]>,
): Promise<Map<Published, Solution>> {
  const cases = [...tried].map(([published, trials]) => ({
    published,
    trials,
    plain: bestPlainSpec(published, trials),
  }));
  const tips = cases.flatMap(({ published }) => published.heads.map(({ tip }) => tip));
  const monorepo = await readHistory(repository, tips);
  const commits = monorepo.commits.map(({ id }) => id);
  const split = await splitHistory(repository, { packages: cases.map(({ plain }) => plain), commits });
  const solutions = new Map<Published, Solution>();
  for (const { published, trials, plain } of cases) {
    const mirrorTips = published.heads.map(({ commit }) => commit);
    const matcher = new Matcher(monorepo, await readHistory(repository, mirrorTips), (id) => split.imageOf(plain, id));
    const heads: Head[] = [];
    const faults: Diagnostic[] = [];
    for (const head of published.heads) {
      const image = split.imageOf(plain, head.tip);
      if (!image) continue;
      const base = matcher.lastKnown(head);
      if (base === head.commit) heads.push(head);
      else faults.push(await foreignContent(repository, plain.name, head, base, image.commit));
    }
    // Without the branches that hold foreign content, a history mode may do after all.
    const fitting = trials.find(({ missed }) => !missed.some((head) => heads.includes(head)))?.spec;
    const spec = heads.length > 0 ? (fitting ?? tied(plain, matcher, heads)) : undefined;
    solutions.set(published, { spec, heads, faults });
  }
  return solutions;
}

/** Ties are kept only for what a real split shows that they continue. */
async function confirm(publisher: Publisher, solutions: Map<Published, Solution>): Promise<void> {
  const attempts = [...solutions].flatMap(([published, { spec, ...rest }]) =>
    spec?.continuation ? [{ published, spec, ...rest }] : [],
  );
  for (const { published, spec, heads, faults, missed } of await runTrials(publisher, attempts)) {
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
    if (unsolved.has(published)) continue;
    solutions.set(published, { spec: trials.at(-1)?.spec, heads: published.heads, faults: [] });
  }
  return solutions;
}
