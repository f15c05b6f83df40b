import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Benchmark } from './benchmark';
import { generateWorkspace } from './generated-workspace';
import { kerfJob, median, timeJob } from './measure';
import { peakMemory } from './memory';

const MEMBERS = 181;
const COMMANDS = ['sync', 'lock', 'check'];

/** What `measure` gives for each command in turn, on a new copy of the workspace. */
async function onCopy(
  original: string,
  measure: (copy: string, command: string) => Promise<number>,
): Promise<number[]> {
  const copy = `${original}-copy`;
  rmSync(copy, { recursive: true, force: true });
  cpSync(original, copy, { recursive: true });
  const results: number[] = [];
  for (const command of COMMANDS) results.push(await measure(copy, command));
  return results;
}

export const benchmark: Benchmark = {
  summary: `a first ${COMMANDS.join(', ')} on ${MEMBERS} generated members, and on ten times as many`,
  async run({ runs, scratch }) {
    const sizes = [MEMBERS, MEMBERS * 10].map((members) => ({
      members,
      root: join(scratch, `${members}`),
      totals: [] as number[],
    }));
    for (const { root, members } of sizes) generateWorkspace(root, members);
    for (let run = 0; run < runs; run++) {
      for (const { root, totals } of sizes) {
        const seconds = await onCopy(root, async (copy, command) => (await timeJob(kerfJob(copy, [command]))).seconds);
        totals.push(seconds.reduce((sum, one) => sum + one));
      }
    }
    let base: { time: number; memory: number } | undefined;
    for (const { members, root, totals } of sizes) {
      const time = median(totals);
      const memory = Math.max(...(await onCopy(root, (copy, command) => peakMemory(kerfJob(copy, [command])))));
      base ??= { time, memory };
      const [ofTime, ofMemory] = [time / base.time, memory / base.memory].map((ratio) => ratio.toFixed(1));
      console.log(`${members} members: ${time.toFixed(1)} s (${ofTime} x), ${memory.toFixed(0)} MB (${ofMemory} x)`);
    }
  },
};
