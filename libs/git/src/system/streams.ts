import { missingObject } from '../errors';
import type { CommitLinks, ObjectStream } from '../types';
import { BatchParser } from './batch-parser';
import { type GitPlace, type RunningGit, startGit } from './command';
import type { ObjectServer } from './object-server';

/** Several readers run at once, and each goes through the history in order, so a small cache serves as well. */
const READER_SETTINGS = ['-c', 'core.deltaBaseCacheLimit=16m'];
const BYTES_PER_WRITE = 32 << 10;
const LONGEST_REQUEST = 65;
const NEWLINE = 0x0a;

/** Starts a git of its own only for many objects; `server` answers a few. */
export function streamObjects(place: GitPlace, server: ObjectServer, receive: (content: Buffer) => void): ObjectStream {
  const parser = new BatchParser((content, id) => {
    if (!content) throw missingObject(id);
    receive(content);
  });
  const args = [...READER_SETTINGS, 'cat-file', '--batch=%(objectsize)', '--buffer'];
  let git: RunningGit | undefined;
  let lines = Buffer.allocUnsafe(BYTES_PER_WRITE);
  let length = 0;
  const endLine = (end: number): void => {
    lines[end] = NEWLINE;
    length = end + 1;
    if (length + LONGEST_REQUEST <= lines.length) return;
    git ??= startGit(place, args, (chunk) => parser.push(chunk));
    git.child.stdin.write(lines.subarray(0, length));
    lines = Buffer.allocUnsafe(BYTES_PER_WRITE);
    length = 0;
  };
  return {
    request: (id) => endLine(length + lines.write(id, length, 'latin1')),
    requestFrom: (ids, number) => endLine(ids.writeHex(number, lines, length)),
    async end() {
      if (git) {
        git.child.stdin.end(lines.subarray(0, length));
        return git.finished;
      }
      const waiting = lines.toString('latin1', 0, length).split('\n').slice(0, -1);
      const objects = await Promise.all(waiting.map((id) => server.read(id)));
      for (const [index, object] of objects.entries()) {
        if (!object) throw missingObject(waiting[index] ?? '');
        receive(object.content);
      }
    },
  };
}

/** Ids with a space between them: the commit, its tree, its parents. */
function parseLinks(text: string, start: number, end: number): CommitLinks {
  const width = text.indexOf(' ', start) + 1 - start;
  const parents: string[] = [];
  for (let at = start + 2 * width; at < end; at += width) parents.push(text.slice(at, at + width - 1));
  return { id: text.slice(start, start + width - 1), tree: text.slice(start + width, start + 2 * width - 1), parents };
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
    const text = rest + chunk.toString('latin1');
    let start = 0;
    for (let end = text.indexOf('\n'); end >= 0; start = end + 1, end = text.indexOf('\n', start)) {
      if (text.startsWith('commit ', start)) continue;
      visit(parseLinks(text, start, end));
    }
    rest = text.slice(start);
    stop?.throwIfAborted();
  });
  git.child.stdin.end(revisions.map((revision) => `${revision}\n`).join(''));
  await git.finished.catch((error: unknown) => {
    if (!stop?.aborted) throw error;
  });
}
