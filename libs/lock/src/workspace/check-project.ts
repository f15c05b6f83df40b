import { openRepository } from '@kerf/git';
import { type OpenOptions, recallResult, rememberResult, StagedIndex } from '@kerf/workspace';
import type { CheckReport } from './check-all';

export interface CheckOptions extends Omit<OpenOptions, 'from'> {
  /** Judge the index instead of the work tree. */
  staged?: boolean;
}

/** Loading the rules takes longer than finding that they need not run. */
async function runRules(options: OpenOptions): Promise<CheckReport> {
  return (await import('./check-all')).openAndCheck(options);
}

/** Checks a monorepo offline. Most commits touch nothing that the check reads, so a pass of the index is remembered. */
export async function checkProject({ staged, ...options }: CheckOptions = {}): Promise<CheckReport> {
  if (!staged) return runRules(options);
  const repository = await openRepository({ cwd: options.cwd ?? '.', env: options.env, backend: options.gitBackend });
  if (!repository.workTree) return runRules(options);
  const index = await StagedIndex.read(repository);
  // A built module's name holds a hash of the code that it loads, so another kerf's pass never counts.
  const key = JSON.stringify([import.meta.url, repository.prefix, options.configFile]);
  const remembered = recallResult<CheckReport>(index, key);
  if (remembered) return remembered;
  const report = await runRules({ ...options, from: index });
  if (report.faults.length === 0) await rememberResult(index, key, report);
  return report;
}
