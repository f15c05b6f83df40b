import { execFileSync } from 'node:child_process';
import { git, isolatedEnvironment } from '@kerf/harness';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { codes, Fixture } from '../testing/fixture';

/** Few contents, so that trees come back; `back` picks the parents among the earlier commits. */
const step = fc.record({
  back: fc.uniqueArray(fc.nat(3), { minLength: 1, maxLength: 2 }),
  content: fc.option(fc.nat(4), { freq: 2 }),
  isCopied: fc.boolean(),
});

const scenario = fc.record({
  steps: fc.array(step, { minLength: 8, maxLength: 24, size: 'max' }),
  published: fc.nat(5),
  tool: fc.constantFrom('copies files', 'keeps authors'),
});

function importCommits(repository: string, commits: string[]) {
  execFileSync('git', ['fast-import', '--quiet', '--force'], {
    cwd: repository,
    env: isolatedEnvironment(),
    input: commits.join(''),
  });
}

function commitText(index: number, who: string, parents: string[], files: Record<string, string>) {
  const data = (text: string) => `data ${text.length}\n${text}\n`;
  return [
    `commit refs/steps/${index}\nmark :${index + 1}\ncommitter A <${who}@example.org> ${1700000001 + index} +0000\n`,
    data(`By ${who}`),
    ...parents.map((parent, place) => `${place === 0 ? 'from' : 'merge'} ${parent}\n`),
    ...Object.entries(files).map(([path, text]) => `M 644 inline ${path}\n${data(text)}`),
  ].join('');
}

test('whatever the history, every push after adopt is a fast-forward to the right tree', async () => {
  const property = fc.asyncProperty(scenario, async ({ steps, published, tool }) => {
    const repo = Fixture.create({ 'packages/log/composer.json': '{"name": "acme/log"}' }, ['log']);
    const parents = steps.map(({ back }, index) => [
      ...new Set(back.map((distance) => Math.max(index - 1 - distance, -1))),
    ]);
    const contents: string[] = [];
    for (const [index, { content }] of steps.entries())
      contents.push(`${content ?? contents[parents[index]![0]!] ?? 0}`);
    const marks = (indexes: number[]) => indexes.map((index) => (index < 0 ? 'refs/heads/main^0' : `:${index + 1}`));
    importCommits(
      repo.root,
      steps.map((_, index) =>
        commitText(index, 'author', marks(parents[index]!), { 'packages/log/a': contents[index]! }),
      ),
    );
    const mainLine = [steps.length - 1];
    while (parents[mainLine[0]!]![0]! >= 0) mainLine.unshift(parents[mainLine[0]!]![0]!);
    const head = mainLine[Math.floor((published / 6) * mainLine.length)]!;

    const copied = mainLine.filter((index) => index === head || (index < head && steps[index]!.isCopied));
    const files = (index: number) => ({ 'composer.json': '{"name": "acme/log"}', a: contents[index]! });
    importCommits(
      repo.mirror('log'),
      tool === 'copies files'
        ? copied.map((index, place) => commitText(index, 'bot', marks(copied.slice(0, place).slice(-1)), files(index)))
        : steps.map((_, index) =>
            commitText(index, 'author', marks(parents[index]!.filter((parent) => parent >= 0)), files(index)).replace(
              'By',
              'by',
            ),
          ),
    );
    git(repo.mirror('log'), 'update-ref', 'refs/heads/main', `refs/steps/${head}`);

    const later = mainLine.filter((index) => index >= head);
    const stops = [...new Set([later[0], later[later.length >> 1], later.at(-1)])];
    for (const [place, stop] of stops.entries()) {
      repo.git('update-ref', 'refs/heads/main', `refs/steps/${stop}`);
      if (place === 0) expect(codes(await repo.adopt())).toEqual([]);
      expect(codes(await repo.push())).toEqual([]);
      expect(git(repo.mirror('log'), 'rev-parse', 'main^{tree}')).toBe(repo.git('rev-parse', 'main:packages/log'));
    }
  });
  await fc.assert(property, { numRuns: 4, endOnFailure: true });
});
