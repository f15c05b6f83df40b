import { shellWord } from '@kerf/system';
import { takeShard } from '@kerf/workspace';
import { combinationId, describeCombination } from './names';
import type { Combination } from './types';

/** GitHub Actions refuses a larger matrix. */
const MOST_GITHUB_JOBS = 256;
const LONGEST_NAME = 100;

/** One machine's share of the work. */
export interface Job {
  /** Unique. */
  name: string;
  /** For `kerf each`. Safe in a shell without quotes. */
  args: string;
}

export interface GitlabOptions {
  /** What each job runs in its combinations. */
  command: readonly string[];
  /** The config's path from the jobs' directory, if the search would not find it. */
  config?: string;
  image?: string;
  /** A file of the repository whose `default` section sets the jobs up. */
  include?: string;
}

function nameOf([first, ...others]: readonly Combination[], number: number): string {
  const description = first ? describeCombination(first) : '';
  if (others.length === 0 && description.length <= LONGEST_NAME) return description;
  const start = description.length > LONGEST_NAME ? `${description.slice(0, LONGEST_NAME)}…` : description;
  return `${start}${others.length > 0 ? ` and ${others.length} more` : ''} (${number})`;
}

/** A job for each combination. Past `maxJobs`, neighbours share a job, so that a package's installs build on each other. */
export function groupIntoJobs(combinations: readonly Combination[], maxJobs: number = MOST_GITHUB_JOBS): Job[] {
  const count = Math.min(combinations.length, maxJobs);
  return Array.from({ length: count }, (_, position) => {
    const share = takeShard(combinations, { index: position + 1, count });
    const args = share.map((combination) => `--combination ${combinationId(combination)}`).join(' ');
    return { name: nameOf(share, position + 1), args };
  });
}

export function githubMatrix(combinations: readonly Combination[], maxJobs: number = Infinity): { include: Job[] } {
  return { include: groupIntoJobs(combinations, Math.min(maxJobs, MOST_GITHUB_JOBS)) };
}

/** A child pipeline, as data. GitLab refuses one without jobs, so an empty matrix has one that only says so. */
export function gitlabPipeline(jobs: readonly Job[], { command, config, image, include }: GitlabOptions): object {
  const words = command.map(shellWord).join(' ');
  const kerf = config === undefined ? 'kerf' : `kerf ${shellWord(`--config=${config}`)}`;
  const entries = jobs.map(({ name, args }) => [name, { script: [`${kerf} each ${args} -- ${words}`] }]);
  const idle = { 'nothing to test': { before_script: [], script: ['echo "No package is affected."'] } };
  return {
    ...(include !== undefined && { include: [{ local: include }] }),
    // Without a rule, GitLab leaves every job out of the child of a merge request's pipeline.
    workflow: { rules: [{ when: 'always' }] },
    ...(image !== undefined && { default: { image } }),
    ...(jobs.length > 0 ? (Object.fromEntries(entries) as object) : idle),
  };
}
