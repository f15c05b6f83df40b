import type { Environment } from '@kerf/system';
import type { SourceRef } from '../types';

/** The variables in which a CI service names what it builds. */
interface Service {
  /** A full name, such as `refs/tags/v1.0.0`. */
  ref?: string;
  tag?: string;
  branch?: string;
  commit: string;
  /** Set for a pull request, whose branch may be a stranger's and have any name. */
  pullRequest?: string;
  /** Must be set too, where the other names are common enough to mean something else. */
  marker?: string;
}

const SERVICES: readonly Service[] = [
  { ref: 'GITHUB_REF', commit: 'GITHUB_SHA' },
  { tag: 'CI_COMMIT_TAG', branch: 'CI_COMMIT_BRANCH', commit: 'CI_COMMIT_SHA', pullRequest: 'CI_COMMIT_PULL_REQUEST' },
  { branch: 'CI_COMMIT_REF_NAME', commit: 'CI_COMMIT_SHA', pullRequest: 'CI_MERGE_REQUEST_IID' },
  { tag: 'BITBUCKET_TAG', branch: 'BITBUCKET_BRANCH', commit: 'BITBUCKET_COMMIT', pullRequest: 'BITBUCKET_PR_ID' },
  { tag: 'CIRCLE_TAG', branch: 'CIRCLE_BRANCH', commit: 'CIRCLE_SHA1', pullRequest: 'CIRCLE_PR_NUMBER' },
  { ref: 'BUILD_SOURCEBRANCH', commit: 'BUILD_SOURCEVERSION' },
  { tag: 'TAG_NAME', branch: 'BRANCH_NAME', commit: 'GIT_COMMIT', pullRequest: 'CHANGE_ID', marker: 'JENKINS_URL' },
];

export interface CiBuild {
  /** Undefined for a pull request. */
  ref?: Pick<SourceRef, 'kind' | 'name'>;
  commit?: string;
}

/** What the CI says that it is building. Undefined outside CI. */
export function ciBuildOf(env: Environment): CiBuild | undefined {
  const read = (variable: string | undefined): string | undefined => (variable && env[variable]) || undefined;
  for (const service of SERVICES) {
    const [tag, branch] = [read(service.tag), read(service.branch)];
    const ref = read(service.ref) ?? (tag ? `refs/tags/${tag}` : branch && `refs/heads/${branch}`);
    if (!ref || (service.marker && !read(service.marker))) continue;
    const [, namespace, name] = /^refs\/(heads|tags)\/(.+)$/.exec(ref) ?? [];
    if (!name || read(service.pullRequest)) return {};
    return { ref: { kind: namespace === 'tags' ? 'tag' : 'branch', name }, commit: read(service.commit) };
  }
  return undefined;
}
