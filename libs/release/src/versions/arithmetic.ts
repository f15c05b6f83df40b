import { compareVersions, parseVersion, versionNumbers } from '@kerf/constraint';
import inc from 'semver/functions/inc.js';
import type { Level } from '../types';

const LEVELS: readonly Level[] = ['patch', 'minor', 'major'];

/** The stages that both Composer and semver know, and put in the same order. */
export const STAGES = ['alpha', 'beta', 'rc'] as const;
export type Stage = (typeof STAGES)[number];

export function isLevel(text: string): text is Level {
  return LEVELS.some((level) => level === text);
}

export function highestLevel(levels: readonly (Level | undefined)[]): Level | undefined {
  return LEVELS.findLast((level) => levels.includes(level));
}

export function isBelow(a: Level, b: Level): boolean {
  return LEVELS.indexOf(a) < LEVELS.indexOf(b);
}

/** In Composer's order, ascending. */
export function compareReleases(a: string, b: string): number {
  return compareVersions(parseVersion(a), parseVersion(b));
}

export function stageOf(version: string): Stage | undefined {
  const stability = parseVersion(version).stability.toLowerCase();
  return STAGES.find((stage) => stage === stability);
}

/** Whether `stage` comes after that of `version`. No stage is a stable release, which comes last. */
export function isLaterStage(stage: Stage | undefined, version: string): boolean {
  const current = stageOf(version);
  return current !== undefined && (stage === undefined || STAGES.indexOf(stage) > STAGES.indexOf(current));
}

/** The three leading numbers, as written. */
export function numbersOf(version: string): [number, number, number] {
  const written = /^v?(\d+(?:\.\d+)*)/i.exec(version)?.[1];
  const [major = 0, minor = 0, patch = 0] = written ? versionNumbers(parseVersion(written)) : [];
  return [major, minor, patch];
}

function stageNumberOf(version: string): number {
  return Number(/-[a-z]+(\d+)/i.exec(parseVersion(version).normalized)?.[1] ?? 0);
}

/** A Composer version in semver's spelling: `1.2-RC3` gives `1.2.0-rc.3`. */
export function toSemver(version: string): string {
  const stage = stageOf(version);
  return numbersOf(version).join('.') + (stage ? `-${stage}.${stageNumberOf(version)}` : '');
}

/** The next stable version. After a pre-release that is the release it leads to, if that is large enough. */
export function increment(version: string, level: Level): string {
  return inc(toSemver(version), level) as string;
}

/** The next pre-release of a stable version. It counts on from `last` and takes over its way of writing the number. */
export function preReleaseOf(stable: string, stage: Stage, last: string | undefined): string {
  if (last === undefined || stageOf(last) === undefined) return `${stable}-${stage}.1`;
  const isSameRun = stageOf(last) === stage && numbersOf(last).join('.') === stable;
  const [, word = stage, separator = '.'] = /([a-z]+)([.-]?)\d+$/i.exec(last) ?? [];
  return `${stable}-${isSameRun ? word : stage}${separator}${isSameRun ? stageNumberOf(last) + 1 : 1}`;
}

/** The size of the step between two versions. */
export function levelBetween(from: string, to: string): Level {
  const [before, after] = [numbersOf(from), numbersOf(to)];
  if (before[0] !== after[0]) return 'major';
  return before[1] === after[1] ? 'patch' : 'minor';
}

/** Below 1.0 the minor number is the one that breaks a caret constraint. */
export function levelOnLine(level: Level, version: string): Level {
  return level === 'major' && numbersOf(version)[0] === 0 ? 'minor' : level;
}

/** A branch such as `1.x` or `2.3` holds only the versions that start with its numbers. Any other holds all. */
export function branchHolds(branch: string, version: string): boolean {
  const line = /^v?(\d+(?:\.\d+){0,2})(?:\.[x*])*$/i.exec(branch)?.[1]?.split('.') ?? [];
  return line.every((number, index) => Number(number) === numbersOf(version)[index]);
}
