import { execFileSync } from 'node:child_process';
import type { Benchmark } from './benchmark';
import { generateWorkspace } from './generated-workspace';
import { type Job, kerfJob, sideBySide, timeJob } from './measure';

const MEMBERS = 200;
/** These runs are so short that a few would be mostly noise. */
const SAMPLES_PER_RUN = 7;

export const benchmark: Benchmark = {
  summary: `check --staged on ${MEMBERS} generated members with features, against node -e 0`,
  async run({ runs, scratch }) {
    generateWorkspace(scratch, MEMBERS);
    for (const command of ['sync', 'lock']) await timeJob(kerfJob(scratch, [command]));
    execFileSync('git', ['add', '--all'], { cwd: scratch });
    const milliseconds = (job: Job) => async (): Promise<number> => (await timeJob(job)).seconds * 1000;
    const { node, check } = await sideBySide(runs * SAMPLES_PER_RUN, {
      node: milliseconds({ program: process.execPath, args: ['-e', '0'], cwd: scratch }),
      check: milliseconds(kerfJob(scratch, ['check', '--staged'])),
    });
    console.log(
      `check --staged ${check.toFixed(0)} ms, node -e 0 ${node.toFixed(0)} ms: ${(check / node).toFixed(1)} x`,
    );
  },
};
