import { symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { kerfScript, lacks, readText, run, succeeds, tempDirectory } from '@kerf/harness';
import { describe, expect, test } from 'vitest';

const tutorial = readText(import.meta.dirname, '../../docs/tutorial.md');
const [withGit = '', withComposer = ''] = tutorial.split('## Use it with Composer');

const blocks = (text: string, language: string) =>
  [...text.matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\`$`, 'gms'))].map(([, block]) => block!);

/** Runs a part's commands, and expects each output that the part shows. */
async function follow(part: string, cwd: string) {
  const bin = tempDirectory();
  symlinkSync(kerfScript, join(bin, 'kerf'));
  const env = { PATH: bin + delimiter + process.env['PATH'] };
  const { stdout } = await succeeds(run(cwd, 'sh', ['-ec', blocks(part, 'sh').join('')], { env }));
  expect(blocks(part, 'text')).not.toEqual([]);
  for (const shown of blocks(part, 'text')) expect(`\n${stdout}`).toContain(`\n${shown}`);
}

describe.skipIf(lacks('sh'))('the tutorial', () => {
  const root = tempDirectory();
  test('reaches a release with git alone', () => follow(withGit, root));
  test.skipIf(lacks('composer'))('gives Composer the feature', () => follow(withComposer, join(root, 'monorepo')));
});
