import type { Diagnostic, ProgressSink } from '@kerf/diagnostics';
import { locateLink } from '@kerf/manifest';
import { libraryOf } from '@kerf/publish';
import type { Member, Workspace } from '@kerf/workspace';
import { accepts } from '../edits/constraints';
import { errors } from '../errors';
import type { Line } from '../history/lines';
import type { PastRelease } from '../history/tags';
import { branchHolds, compareReleases, increment, isBelow, levelBetween, levelOnLine } from '../versions/arithmetic';
import { type Demand, demandsOf, featureDemands } from './level';
import { requirementsOf, SELF_VERSION } from './links';
import type { Choice, Selection } from './selection';

export interface VersionContext {
  lines: readonly Line[];
  past: readonly PastRelease[];
  branch: string;
  force: boolean;
}

function labelOf({ line, tag }: Choice): string {
  return line.owner === undefined ? tag.version : `${line.owner} ${tag.version}`;
}

function orderFault(choice: Choice, { past, branch, force }: VersionContext): Diagnostic | undefined {
  const { line, tag } = choice;
  if (line.last && compareReleases(tag.version, line.last.version) <= 0) {
    return errors.diagnostic('release-version-not-higher', {
      message: `${labelOf(choice)} is not higher than ${line.last.tag}, the last release on ${branch}.`,
      hint: `Release a higher version, such as ${increment(line.last.version, 'patch')}. A published one is never replaced.`,
    });
  }
  const sharesMirror = (release: PastRelease): boolean =>
    !release.package || !line.owner || release.package === line.owner;
  const taken = past.find((release) => sharesMirror(release) && compareReleases(release.version, tag.version) === 0);
  if (taken && (taken.package === line.owner || line.last)) {
    return errors.diagnostic('release-version-taken', {
      message: `${labelOf(choice)} exists already, as the tag ${taken.tag} on another line than ${branch}.`,
      hint: 'Release another version. A published one is never replaced.',
    });
  }
  // Independent packages each have their own numbers, so a branch's number cannot speak for them.
  if (force || line.owner !== undefined || branchHolds(branch, tag.version)) return undefined;
  return errors.diagnostic('release-wrong-branch', {
    message: `${tag.version} does not belong on the branch ${branch}.`,
    hint: 'Release it from the branch of its own line, or add --force.',
  });
}

function unmet({ line: { stable }, tag }: Choice, demands: readonly Demand[]): Demand[] {
  if (!stable) return [];
  const step = levelBetween(stable.version, tag.version);
  return demands.filter(({ level }) => isBelow(step, levelOnLine(level, stable.version)));
}

function tooSmallFaults(choice: Choice): Diagnostic[] {
  const { line, history, tag } = choice;
  const [worst, ...others] = unmet(choice, featureDemands(history.sinceStable));
  if (!worst || !line.stable) return [];
  const needed = increment(line.stable.version, levelOnLine(worst.level, line.stable.version));
  const fault = errors.diagnostic('release-version-too-small', {
    message: `${tag.version} is too small for ${history.package.name}: since ${line.stable.tag}, ${worst.reason}.`,
    details: others.map(({ reason }) => `Also, ${reason}.`),
    hint: `Release ${needed}, or add --force to release ${tag.version} all the same.`,
  });
  return [fault];
}

/** Published manifests cannot be changed, so `--force` does not help here. */
function vanishingFaults({ history, tag }: Choice, lines: readonly Line[]): Diagnostic[] {
  const { name } = history.package;
  const removed = history.sinceLast.features.filter(({ kind }) => kind === 'removed').map(({ feature }) => feature);
  if (removed.length === 0) return [];
  return lines.flatMap(({ packages }) =>
    packages.flatMap(({ package: sibling, released, version }) => {
      const links = requirementsOf(released).filter(
        (link) => link.name === name && accepts(link.constraint, tag.version),
      );
      return removed.flatMap((feature) => {
        const link = links.find(({ features }) => features.includes(feature));
        if (!link) return [];
        return errors.diagnostic('release-feature-in-use', {
          message: `${name} ${tag.version} lacks the feature ${feature}, which ${sibling.name} ${version} asks of ${name} ${link.constraint}.`,
          hint: `Release a version outside ${link.constraint}, or keep the feature until ${sibling.name} has been released without it.`,
        });
      });
    }),
  );
}

/** Why these versions may not be released. */
export function versionFaults(selection: Selection, context: VersionContext): Diagnostic[] {
  const choices = [...selection.values()];
  const oneForEachLine = [...new Map(choices.map((choice) => [choice.line, choice])).values()];
  const ofOrder = oneForEachLine.flatMap((choice) => orderFault(choice, context) ?? []);
  if (ofOrder.length > 0) return ofOrder;
  return choices.flatMap((choice) => [
    ...(context.force ? [] : tooSmallFaults(choice)),
    ...vanishingFaults(choice, context.lines),
  ]);
}

/** A commit message is only its author's opinion, so it refuses nothing. */
export function warnOfBreakingCommits(selection: Selection, progress: ProgressSink): void {
  for (const choice of selection.values()) {
    const { sinceStable, package: target } = choice.history;
    const ofCommits = demandsOf({ ...sinceStable, features: [] });
    const breaking = unmet(choice, ofCommits).find(({ level }) => level === 'major');
    if (!breaking) continue;
    const message = `${target.name} ${choice.tag.version} holds a change marked ${breaking.reason}.`;
    progress({ type: 'warning', message });
  }
}

/** `self.version` holds only between packages that always share their version. */
export function selfVersionFaults({ config, members }: Workspace): Diagnostic[] {
  if (config.release.versioning === 'lockstep') return [];
  const isOtherLibrary = (name: string, owner: Member): boolean => {
    const sibling = members.get(name);
    return sibling !== undefined && libraryOf(sibling) !== owner.name;
  };
  const pinFaults = (member: Member): Diagnostic[] =>
    requirementsOf(member.manifest)
      .filter(({ name, constraint }) => constraint === SELF_VERSION && isOtherLibrary(name, member))
      .map(({ name }) =>
        errors.diagnostic('release-self-version', {
          message: `${member.name} requires ${name} at ${SELF_VERSION}, but the two are versioned independently.`,
          hint: 'Give it a range, such as ^1.0, or release in lockstep.',
          location: locateLink(member.manifestFile, ['require'], name),
        }),
      );
  return [...members.values()].filter(({ featureOf }) => !featureOf).flatMap(pinFaults);
}
