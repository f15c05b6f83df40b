import { execFileSync } from 'node:child_process';
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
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
    const check = milliseconds(kerfJob(scratch, ['check', '--staged']));
    let edits = 0;
    const afterEditing = (file: string) => (): Promise<number> => {
      appendFileSync(join(scratch, 'packages', 'package-0', file), ' '.repeat(++edits));
      execFileSync('git', ['add', '--all'], { cwd: scratch });
      return check();
    };
    const { node, ...checks } = await sideBySide(runs * SAMPLES_PER_RUN, {
      node: milliseconds({ program: process.execPath, args: ['-e', '0'], cwd: scratch }),
      'a manifest staged, so every rule runs': afterEditing('composer.json'),
      'a source file staged': afterEditing('src/Class0.php'),
    });
    console.log(`node -e 0: ${node.toFixed(0)} ms`);
    for (const [what, time] of Object.entries(checks))
      console.log(`${what}: ${time.toFixed(0)} ms, ${(time / node).toFixed(1)} x`);
  },
};
