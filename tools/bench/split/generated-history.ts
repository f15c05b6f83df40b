import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';

export interface HistorySize {
  commits: number;
  packages: number;
}

/** As large as symfony/symfony. */
export const LARGE_PROJECT: HistorySize = { commits: 72_000, packages: 181 };
const COMMITS_PER_TAG = 100;
const OLDEST_FORK = 40;

function data(text: string): string {
  return `data ${Buffer.byteLength(text)}\n${text}\n`;
}

function file(path: string, content: string): string {
  return `M 100644 inline ${path}\n${data(content)}`;
}

/** Input for `git fast-import`: a third each of plain commits, topic commits and merges. The same on every run. */
function* importStream({ commits, packages }: HistorySize): Generator<string> {
  let seed = 1;
  const random = (below: number): number => (seed = (seed * 48271) % 0x7fffffff) % below;
  let mark = 0;
  const commit = (branch: string, links: string, files: string): string => {
    const identity = `Contributor <contributor@example.org> ${1_300_000_000 + 600 * ++mark} +0000`;
    const message = `Change ${mark}\n\n${'It has a body, as long as most have. '.repeat(random(12))}\n`;
    return `commit refs/heads/${branch}\nmark :${mark}\ncommitter ${identity}\n${data(message)}${links}${files}\n`;
  };
  const edit = (): string =>
    file(`packages/package-${random(packages)}/src/Class${random(8)}.php`, `<?php // ${mark}\n`);
  const manifest = (_: unknown, index: number): string =>
    file(`packages/package-${index}/composer.json`, `{"name": "acme/package-${index}"}\n`);

  yield commit('main', '', Array.from({ length: packages }, manifest).join(''));
  const mainline = [mark];
  while (mark < commits) {
    yield commit('main', '', edit());
    const change = edit();
    yield commit('topic', `from :${mainline.at(-1 - random(Math.min(OLDEST_FORK, mainline.length)))}\n`, change);
    yield commit('main', `merge :${mark}\n`, change);
    mainline.push(mark);
    if (mark % COMMITS_PER_TAG < 3) yield `reset refs/tags/v1.0.${mark}\nfrom :${mark}\n\n`;
  }
}

/** Creates a bare repository. */
export async function generateHistory(directory: string, size: HistorySize): Promise<void> {
  execFileSync('git', ['init', '--quiet', '--bare', '--initial-branch=main', directory]);
  const git = spawn('git', ['fast-import', '--quiet'], { cwd: directory, stdio: ['pipe', 'inherit', 'inherit'] });
  const [[exitCode]] = await Promise.all([once(git, 'close'), pipeline(Readable.from(importStream(size)), git.stdin)]);
  if (exitCode !== 0) throw new Error('git fast-import failed.');
}
