import { join } from 'node:path';
import type { Benchmark } from './benchmark';
import { sideBySide } from './measure';
import { peakMemory } from './memory';
import { generateHistory, type HistorySize, LARGE_PROJECT } from './split/generated-history';
import { Subject } from './split/subject';

const SIZES = {
  base: LARGE_PROJECT,
  commits: { ...LARGE_PROJECT, commits: LARGE_PROJECT.commits * 10 },
  packages: { ...LARGE_PROJECT, packages: LARGE_PROJECT.packages * 10 },
} satisfies Record<string, HistorySize>;

export const benchmark: Benchmark = {
  summary: 'a cold split of generated histories, at ten times the commits and ten times the packages',
  async run({ runs, scratch }) {
    const subjects = new Map<string, Subject>();
    for (const [name, size] of Object.entries(SIZES)) {
      await generateHistory(join(scratch, name), size);
      subjects.set(name, new Subject(join(scratch, name), join(scratch, `${name}-copy`)));
    }
    const sides = [...subjects].map(([name, subject]) => [name, () => subject.timeCold(subject.splitAll)] as const);
    const seconds = await sideBySide(runs, Object.fromEntries(sides));
    let base: { time: number; memory: number } | undefined;
    for (const [name, { commits, packages }] of Object.entries(SIZES)) {
      const subject = subjects.get(name)!;
      subject.makeCold();
      const [time, memory] = [seconds[name] ?? NaN, await peakMemory(subject.splitAll)];
      base ??= { time, memory };
      const timeText = `${time.toFixed(1)} s (${(time / base.time).toFixed(1)} x)`;
      const memoryText = `${memory.toFixed(0)} MB (${(memory / base.memory).toFixed(1)} x)`;
      console.log(`${commits} commits, ${packages} packages: ${timeText}, ${memoryText}`);
    }
  },
};
