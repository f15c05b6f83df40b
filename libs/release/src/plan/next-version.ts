import { repositoryOf, type Workspace } from '@kerf/workspace';
import type { Line } from '../history/lines';
import { hasWorkSince } from '../history/log';
import type { Level } from '../types';
import {
  compareReleases,
  increment,
  isLaterStage,
  levelOnLine,
  numbersOf,
  preReleaseOf,
  type Stage,
} from '../versions/arithmetic';
import type { Target } from '../versions/request';
import { demandsOf, highestDemand } from './level';

/** With no tag to count from, the files decide: a stated version is the last one, and a development line is the next. */
function firstVersion({ members }: Workspace, line: Line, level: Level): string {
  const declared = line.packages.flatMap(({ package: { name } }) => members.get(name)?.declaredVersion?.version ?? []);
  const candidates = declared
    .filter((version) => /^\d/.test(version))
    .map((version) => (version.endsWith('-dev') ? numbersOf(version).join('.') : increment(version, level)));
  return (
    candidates
      .filter((version) => version !== '0.0.0')
      .sort(compareReleases)
      .at(-1) ?? increment('0.0.0', level)
  );
}

function versionAtLevel(workspace: Workspace, line: Line, level: Level, stage: Stage | undefined): string {
  const stable = line.last ? increment(line.last.version, level) : firstVersion(workspace, line, level);
  return stage ? preReleaseOf(stable, stage, line.last?.version) : stable;
}

/** The version that the line's changes call for, and at least a patch. */
export function automaticVersion(workspace: Workspace, line: Line, stage: Stage | undefined): string {
  const demand = highestDemand(line.packages.flatMap(({ sinceStable }) => demandsOf(sinceStable)));
  const level = levelOnLine(demand?.level ?? 'patch', line.last?.version ?? '0.0.0');
  return versionAtLevel(workspace, line, level, stage);
}

/** A line that the user names is released after any work, even on no file of its own; but never twice in a row. */
async function hasWork(workspace: Workspace, line: Line, isNamed: boolean): Promise<boolean> {
  if (!line.last || line.packages.some(({ sinceLast }) => sinceLast.commits.length > 0)) return true;
  return isNamed && hasWorkSince(repositoryOf(workspace), line.last.commit);
}

/** The version that a request gives a line, or nothing if it has nothing to release. */
export async function nextVersion(
  workspace: Workspace,
  line: Line,
  target: Target,
  isNamed: boolean,
): Promise<string | undefined> {
  const { last, packages } = line;
  const { stage } = target;
  const isPromotion = last !== undefined && isLaterStage(stage, last.version);
  switch (target.kind) {
    case 'auto': {
      const isDue = isPromotion || packages.some(({ sinceLast }) => demandsOf(sinceLast).length > 0);
      return isDue ? automaticVersion(workspace, line, stage) : undefined;
    }
    case 'level': {
      const isDue = isPromotion || (await hasWork(workspace, line, isNamed));
      return isDue ? versionAtLevel(workspace, line, target.level, stage) : undefined;
    }
    case 'version': {
      const version = stage ? preReleaseOf(target.version, stage, last?.version) : target.version;
      const continuesLast = stage && !isPromotion && last && numbersOf(last.version).join('.') === target.version;
      const repeatsLast = last && (continuesLast || compareReleases(version, last.version) === 0);
      return repeatsLast && !(await hasWork(workspace, line, true)) ? undefined : version;
    }
  }
}
