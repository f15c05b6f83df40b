import { missingObject } from '../errors';
import type { CommitLinks, ObjectStream } from '../types';
import { BatchParser } from './batch-parser';
import { type GitPlace, type RunningGit, startGit } from './command';
import type { ObjectServer } from './object-server';

/** Several readers run at once, and each goes through the history in order, so a small cache serves as well. */
const READER_SETTINGS = ['-c', 'core.deltaBaseCacheLimit=16m'];
const REQUESTS_PER_WRITE = 512;

/** Starts a git of its own only for many objects; `server` answers a few. */
export function streamObjects(place: GitPlace, server: ObjectServer, receive: (content: Buffer) => void): ObjectStream {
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
      if (git) {
        flush();
        git.child.stdin.end();
        return git.finished;
      }
      const objects = await Promise.all(waiting.map((id) => server.read(id)));
      for (const [index, object] of objects.entries()) {
        if (!object) throw missingObject(waiting[index] ?? '');
        receive(object.content);
      }
    },
  };
}

export async function listCommits(
  place: GitPlace,
  revisions: readonly string[],
  visit: (commit: CommitLinks) => void,
  stop?: AbortSignal,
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
      stop?.throwIfAborted();
    }
  });
  git.child.stdin.end(revisions.map((revision) => `${revision}\n`).join(''));
  await git.finished.catch((error: unknown) => {
    if (!stop?.aborted) throw error;
  });
}
