import { isValidRefName, type Repository } from '@kerf/git';
import type { RecordedRelease } from '../types';
import { BRANCHES, isValidTagName } from './tags';

const TAG = 'Release-Tag';
const BRANCH = 'Release-Branch';
const COMMAND = 'Release-Command';
const FOLLOW_UP = 'Release-Follow-Up';

/** A release further back than this is not an interrupted one, and looking for it would read the whole history. */
const COMMITS_SEARCHED = 1000;

/** Matches the message of every commit that `kerf release` makes, in JavaScript and in `git log -E`. */
export const OWN_MESSAGE: string = `^(${TAG}|${FOLLOW_UP}): `;

export interface LoggedCommit {
  id: string;
  parents: string[];
  message: string;
}

export function releaseMessage(subject: string, release: Pick<RecordedRelease, 'tags' | 'branch' | 'command'>): string {
  const tags = release.tags.map((tag) => `${TAG}: ${tag}`);
  return [subject, '', ...tags, `${BRANCH}: ${release.branch}`, `${COMMAND}: ${release.command}`].join('\n');
}

export function followUpMessage(subject: string, level: string): string {
  return `${subject}\n\n${FOLLOW_UP}: ${level}`;
}

export function isOwnMessage(message: string): boolean {
  return new RegExp(OWN_MESSAGE, 'm').test(message);
}

function valuesOf({ message }: LoggedCommit, trailer: string): string[] {
  const lines = message.split('\n').filter((line) => line.startsWith(`${trailer}: `));
  return lines.map((line) => line.slice(trailer.length + 1).trim());
}

export async function logCommits(repository: Repository, revisions: readonly string[]): Promise<LoggedCommit[]> {
  const { stdout } = await repository.git(['log', '-z', '--format=%H %P%n%B', ...revisions, '--']);
  const records = stdout.toString().split('\0').filter(Boolean);
  return records.map((record) => {
    const [id = '', ...parents] = record.slice(0, record.indexOf('\n')).trim().split(' ');
    return { id, parents, message: record.slice(record.indexOf('\n') + 1) };
  });
}

function recordOf(commit: LoggedCommit, log: readonly LoggedCommit[]): RecordedRelease[] {
  const tags = valuesOf(commit, TAG);
  const [branch] = valuesOf(commit, BRANCH);
  const [command] = valuesOf(commit, COMMAND);
  const [base] = commit.parents;
  if (tags.length === 0 || branch === undefined || command === undefined || base === undefined) return [];
  // Anybody can write a commit message.
  if (!isValidRefName(BRANCHES + branch) || !tags.every(isValidTagName)) return [];
  const followUp = log.find((other) => other.parents[0] === commit.id && valuesOf(other, FOLLOW_UP).length > 0);
  return [{ base, commit: commit.id, tip: (followUp ?? commit).id, branch, tags, command }];
}

/** The newest release that kerf made among `revisions`; one of `branch` goes before any that was merged in. */
export async function findLastRelease(
  repository: Repository,
  revisions: readonly string[],
  branch: string | undefined,
): Promise<RecordedRelease | undefined> {
  const log = await logCommits(repository, [`--max-count=${COMMITS_SEARCHED}`, ...revisions]);
  const releases = log.flatMap((commit) => recordOf(commit, log));
  return releases.find((release) => release.branch === branch) ?? releases[0];
}
