import { CommitParser } from 'conventional-commits-parser';
import type { Level } from '../types';

export interface Commit {
  id: string;
  /** In lower case. Undefined for a message that does not follow Conventional Commits. */
  type?: string;
  scope?: string;
  subject: string;
  /** What it breaks, in the author's words. */
  breaking?: string;
  /** The id of the commit that it reverts, perhaps shortened. */
  reverts?: string;
}

/** The parser's patterns are slow on very long lines, and nothing that far into one counts. */
const LONGEST_LINE = 1000;
const LEVEL_OF_TYPE: ReadonlyMap<string | undefined, Level> = new Map([
  ['feat', 'minor'],
  ['fix', 'patch'],
  ['perf', 'patch'],
  ['revert', 'patch'],
]);

/** Every message that has a level matches this, as an extended regular expression that ignores case. */
export const RELEASABLE_MESSAGE: string = `^(${[...LEVEL_OF_TYPE.keys()].join('|')})|!: |BREAKING.CHANGE`;

const parser = new CommitParser({
  headerPattern: /^([a-z]+)(?:\(([^()]*)\))?!?: +(.+)$/i,
  breakingHeaderPattern: /^([a-z]+)(?:\(([^()]*)\))?!: +(.+)$/i,
  notesPattern: (keywords) => new RegExp(String.raw`^[\s*]*(${keywords}):\s*(.*)`),
  revertPattern: /^This reverts commit ([0-9a-f]{7,64})/m,
  revertCorrespondence: ['hash'],
  fieldPattern: undefined,
});

export function parseCommit(id: string, message: string): Commit {
  const lines = message.split(/\r?\n/).map((line) => line.slice(0, LONGEST_LINE));
  const text = lines.join('\n').trim();
  if (text === '') return { id, subject: '' };
  const { type, scope, subject, header, notes, revert } = parser.parse(text);
  const title = subject ?? header ?? '';
  const explanation = notes[0]?.text.trim().split(/\n\s*\n/)[0];
  return {
    id,
    type: type?.toLowerCase() ?? (revert ? 'revert' : undefined),
    scope: scope || undefined,
    subject: title,
    breaking: explanation === '' ? title : explanation,
    reverts: revert?.['hash'] ?? undefined,
  };
}

export function levelOfCommit({ type, breaking }: Commit): Level | undefined {
  return breaking === undefined ? LEVEL_OF_TYPE.get(type) : 'major';
}

/** Drops each commit that is reverted within the list, and its revert. The list is newest first. */
export function withoutReverted(commits: readonly Commit[]): Commit[] {
  const cancelled = new Set<Commit>();
  for (const commit of commits) {
    const { reverts } = commit;
    const target = reverts && !cancelled.has(commit) && commits.find(({ id }) => id.startsWith(reverts));
    if (target) cancelled.add(commit).add(target);
  }
  return commits.filter((commit) => !cancelled.has(commit));
}
