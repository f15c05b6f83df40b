import { missingObject } from '../errors';
import type { CommitLinks, ObjectStream } from '../types';
import { BatchParser } from './batch-parser';
import { type GitPlace, type RunningGit, startGit } from './command';

/** Several readers run at once, and each goes through the history in order, so a small cache serves as well. */
const READER_SETTINGS = ['-c', 'core.deltaBaseCacheLimit=16m'];
const REQUESTS_PER_WRITE = 512;

export function streamObjects(place: GitPlace, receive: (content: Buffer) => void): ObjectStream {
  const parser = new BatchParser((header, content) => {
    if (!content) throw missingObject(header.slice(0, header.indexOf(' ')));
    receive(content);
  });
  const args = [...READER_SETTINGS, 'cat-file', '--batch=%(objectsize)', '--buffer'];
  let git: RunningGit | undefined;
  let waiting: string[] = [];
  const flush = (): void => {
    if (waiting.length === 0) return;
    git ??= startGit(place, args, (chunk) => parser.push(chunk));
    git.child.stdin.write(`${waiting.join('\n')}\n`, 'latin1');
    waiting = [];
  };
  return {
    request(id) {
      if (waiting.push(id) >= REQUESTS_PER_WRITE) flush();
    },
    async end() {
      flush();
      git?.child.stdin.end();
      await git?.finished;
    },
  };
}

export async function listCommits(
  place: GitPlace,
  revisions: readonly string[],
  visit: (commit: CommitLinks) => void,
): Promise<void> {
  let rest = '';
  const args = ['rev-list', '--ignore-missing', '--format=%H %T %P', '--stdin'];
  const git = startGit(place, args, (chunk) => {
    const lines = (rest + chunk.toString('latin1')).split('\n');
    rest = lines.pop() ?? '';
    for (const line of lines) {
      if (line.startsWith('commit ')) continue;
      const [id = '', tree = '', ...parents] = line.trimEnd().split(' ');
      visit({ id, tree, parents });
    }
  });
  git.child.stdin.end(revisions.map((revision) => `${revision}\n`).join(''));
  await git.finished;
}
