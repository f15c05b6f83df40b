import { posix } from 'node:path';
import { count, type Diagnostic, KerfError, runTask } from '@kerf/diagnostics';
import { TreeReader } from '@kerf/git';
import { checkWorkspace } from '@kerf/lock';
import { MANIFEST_NAME, type Monorepo, workspaceAtCommit } from '@kerf/workspace';
import { shortId } from './commits';
import { errors } from './errors';
import type { Publisher } from './publisher';
import type { Target } from './targets';
import type { GatedRef, SourceRef } from './types';

const CHECKED_FILES = [MANIFEST_NAME, 'composer.lock'];

interface Verdict extends Pick<GatedRef, 'gate' | 'reason'> {
  faults: readonly Diagnostic[];
}

async function judge(monorepo: Monorepo, commit: string): Promise<Verdict> {
  try {
    const { workspace, unverified } = await workspaceAtCommit(monorepo, commit);
    if (!workspace) return { gate: 'unverified', reason: unverified, faults: [] };
    const faults = await checkWorkspace(workspace);
    return { gate: faults.length > 0 ? 'failed' : 'passed', faults };
  } catch (error) {
    if (error instanceof KerfError) return { gate: 'failed', faults: error.diagnostics };
    throw error;
  }
}

/** Runs `kerf check` on the commit of each ref, under that commit's own config. */
export function gateRefs(
  { monorepo, progress }: Publisher,
  sources: readonly SourceRef[],
): Promise<{ refs: GatedRef[]; faults: Diagnostic[] }> {
  return runTask(progress, { id: 'gate', title: 'Check' }, async (update) => {
    const verdicts = new Map<string, Verdict>();
    const [refs, faults]: [GatedRef[], Diagnostic[]] = [[], []];
    for (const source of sources) {
      update(source.name);
      const earlier = verdicts.get(source.commit);
      const { faults: found, ...verdict } = earlier ?? (await judge(monorepo, source.commit));
      verdicts.set(source.commit, { ...verdict, faults: found });
      refs.push({ ...source, ...verdict, skipped: [] });
      const where = `Found in the ${source.kind} ${source.name}, commit ${shortId(source.commit)}, not in the work tree.`;
      if (!earlier) faults.push(...found.map((fault) => ({ ...fault, details: [where, ...(fault.details ?? [])] })));
    }
    if (sources.length > 1) update(count(sources.length, 'ref'));
    return { refs, faults };
  });
}

/** What was checked is what gets published only if the split commit holds the same files. */
export async function checkSplitFiles({ repository }: Publisher, targets: readonly Target[]): Promise<Diagnostic[]> {
  const trees = new TreeReader(repository);
  const check = async ({ source, owner, commit }: Target, file: string): Promise<Diagnostic[]> => {
    const [{ from, to }] = owner.prefixes;
    const [checked, split] = await Promise.all([
      trees.entryAt(source.commit, posix.join(from, file)),
      trees.entryAt(commit, posix.join(to, file)),
    ]);
    if (!checked || checked.id === split?.id) return [];
    const fault = errors.diagnostic('split-disagrees', {
      message: `The split of ${owner.name} for ${source.name}, ${shortId(commit)}, does not hold the ${file} that was checked.`,
      hint: 'Take the file out of `exclude` if it is there. Else run `kerf adopt` again, or `kerf split --scratch`.',
      location: { file: posix.join(owner.path, file) },
    });
    return [fault];
  };
  return (await Promise.all(targets.flatMap((target) => CHECKED_FILES.map((file) => check(target, file))))).flat();
}
