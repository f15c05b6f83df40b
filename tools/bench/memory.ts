import { readdirSync, readFileSync } from 'node:fs';
import { type Job, timeJob } from './measure';

const SAMPLE_EVERY_MS = 25;

/** A process may end between two reads. */
function orElse<Value>(read: () => Value, fallback: Value): Value {
  try {
    return read();
  } catch {
    return fallback;
  }
}

function withDescendants(pid: string): string[] {
  const childrenOf = (task: string): string[] => readFileSync(`/proc/${pid}/task/${task}/children`, 'utf8').split(' ');
  const children = orElse(() => readdirSync(`/proc/${pid}/task`).flatMap(childrenOf), []);
  return [pid, ...children.filter(Boolean).flatMap(withDescendants)];
}

/** The proportional set size, in which a pack that several processes map counts once. */
function megabytesOf(pid: string): number {
  const rollup = orElse(() => readFileSync(`/proc/${pid}/smaps_rollup`, 'utf8'), '');
  return Number(/^Pss:\s+(\d+)/m.exec(rollup)?.[1] ?? 0) / 1024;
}

/** The peak memory of a job and all its descendants, in MB. Watching slows the job. NaN except on Linux. */
export async function peakMemory(job: Job): Promise<number> {
  let peak = 0;
  let timer: NodeJS.Timeout | undefined;
  const watch = (pid: number): void => {
    timer = setInterval(() => {
      const total = withDescendants(String(pid)).reduce((sum, member) => sum + megabytesOf(member), 0);
      peak = Math.max(peak, total);
    }, SAMPLE_EVERY_MS);
  };
  await timeJob(job, watch).finally(() => clearInterval(timer));
  return peak || NaN;
}
