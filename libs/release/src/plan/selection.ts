import { listOf } from '@kerf/diagnostics';
import { libraryOf, skippedPackages } from '@kerf/publish';
import { findPackage, type Workspace } from '@kerf/workspace';
import { errors } from '../errors';
import type { Line, PackageHistory } from '../history/lines';
import type { PlannedTag, ReleaseRequest } from '../types';
import { stageOf } from '../versions/arithmetic';
import type { Target } from '../versions/request';
import { reasonFor } from './level';
import { nextVersion } from './next-version';
import { planTag } from './tags';

/** A package that the release tags. */
export interface Choice {
  line: Line;
  history: PackageHistory;
  tag: PlannedTag;
  reason: string;
}

/** By package name. Metapackages are not in it: they go with their library. */
export type Selection = ReadonlyMap<string, Choice>;

/** A stable release tells all that has happened since the last one, its pre-releases included. */
export function changesIn({ history, tag }: Pick<Choice, 'history' | 'tag'>): PackageHistory['sinceLast'] {
  return stageOf(tag.version) ? history.sinceLast : history.sinceStable;
}

function namedPackages(workspace: Workspace, { packages = [] }: ReleaseRequest, target: Target): Set<string> {
  const refuse = (message: string, hint: string): Error => errors.error('release-package-choice', { message, hint });
  const isLockstep = workspace.config.release.versioning === 'lockstep';
  if (isLockstep && packages.length > 0) {
    throw refuse(
      `${listOf(packages)} cannot be released alone: all packages share one version.`,
      'Leave -p out, or set `release: { versioning: independent }` in the config.',
    );
  }
  if (!isLockstep && packages.length === 0 && target.kind === 'version') {
    throw refuse(
      `Each package has its own version, so ${target.version} needs a package.`,
      'Name it with -p, or give major, minor, patch or auto to release all that changed.',
    );
  }
  const found = packages.map((given) => findPackage(workspace.packages, given));
  return new Set(found.map(libraryOf));
}

/** The packages that the request itself releases. `head` is the commit to release. */
export async function selectRequested(
  workspace: Workspace,
  lines: readonly Line[],
  { request, target, head }: { request: ReleaseRequest; target: Target; head: string },
): Promise<Selection> {
  const named = namedPackages(workspace, request, target);
  const selection = new Map<string, Choice>();
  for (const line of lines) {
    const isNamed = line.owner === undefined || named.has(line.owner);
    const version = isNamed || named.size === 0 ? await nextVersion(workspace, line, target, isNamed) : undefined;
    if (version === undefined) continue;
    const tag = planTag(workspace, line, version);
    // Asked of the pushing side, which has to come to the same answer in CI from the refs alone.
    const maySkip = line.owner === undefined && workspace.config.release['skip-unchanged'] !== 'never';
    const skipped = maySkip ? await skippedPackages(workspace, { kind: 'tag', name: tag.name, commit: head }) : [];
    const otherwise = line.owner !== undefined ? 'asked for' : maySkip ? 'tied to a package that changed' : 'lockstep';
    for (const history of line.packages.filter(({ package: { name } }) => !skipped.includes(name))) {
      const reason = reasonFor(changesIn({ history, tag })) ?? otherwise;
      selection.set(history.package.name, { line, history, tag, reason });
    }
  }
  return selection;
}
