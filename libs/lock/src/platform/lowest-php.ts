import {
  type Constraint,
  intersect,
  isEmpty,
  matches,
  NO_VERSION,
  parseVersion,
  tryParseConstraint,
} from '@kerf/constraint';
import { KerfError } from '@kerf/diagnostics';
import type { Manifest } from '@kerf/manifest';

/** Stands for a minor's newest patch, so that no list of PHP's releases has to be kept. */
const NEWEST_PATCH = 99;

const minorsOf = (major: number, first: number, last: number): string[] =>
  Array.from({ length: last - first + 1 }, (_, index) => `${major}.${first + index}`);

/** From the first that Composer ran on. There was no PHP 6, and no 7.5. */
const MINORS = [
  ...minorsOf(5, 3, 6),
  ...minorsOf(7, 0, 4),
  ...[8, 9, 10, 11].flatMap((major) => minorsOf(major, 0, 9)),
];

function accepted(texts: readonly (string | undefined)[]): Constraint | undefined {
  const constraints = [...new Set(texts)].flatMap((text) => (text && tryParseConstraint(text)) || []);
  return constraints.length > 0 ? intersect(...constraints) : undefined;
}

function newestPatchOfLowestMinor(constraint: Constraint): string | undefined {
  for (const minor of MINORS) {
    for (let patch = NEWEST_PATCH; patch >= 0; patch--) {
      if (matches(constraint, parseVersion(`${minor}.${patch}`))) return `${minor}.${patch}`;
    }
  }
  return undefined;
}

/**
 * The newest patch of the lowest PHP minor that all manifests accept, with their `require-dev` and features where
 * those agree. Undefined if none names PHP. If they clash it is the highest of their lowest, against which the
 * resolver then names the manifest that does not fit.
 */
export function lowestCommonPhp(manifests: readonly Manifest[]): string | undefined {
  const required = manifests.map(({ require }) => require.get('php'));
  const optional = manifests.flatMap(({ requireDev, features }) => [
    requireDev.get('php'),
    ...[...features.values()].map(({ require }) => require.get('php')),
  ]);
  const candidates = [accepted([...required, ...optional]), accepted(required)];
  const common = candidates.find((constraint) => constraint && !isEmpty(constraint));
  if (common) return newestPatchOfLowestMinor(common);
  const lowest = [...new Set(required)].map((text) => newestPatchOfLowestMinor(accepted([text]) ?? NO_VERSION));
  return lowest.toSorted((a, b) => minorIndex(a) - minorIndex(b)).findLast(Boolean);
}

function minorIndex(version: string | undefined): number {
  return MINORS.findIndex((minor) => version?.startsWith(`${minor}.`));
}

/** Adds to a failure that mentions the assumed PHP which member that version comes from, as the user never wrote it. */
export function withOriginOfPhp(error: unknown, php: string, manifests: readonly Manifest[]): unknown {
  if (!(error instanceof KerfError)) return error;
  const [{ details = [], ...fault }, ...rest] = error.diagnostics;
  const strictest = manifests.find((manifest) => lowestCommonPhp([manifest]) === php);
  if (!strictest || !details.some((line) => line.includes(`php ${php}`))) return error;
  const constraint = strictest.require.get('php');
  const cause =
    constraint === undefined ? `of the needs of ${strictest.name}` : `${strictest.name} requires php ${constraint}`;
  return new KerfError([
    {
      ...fault,
      details: [...details, `The workspace is resolved for php ${php} because ${cause}.`],
      hint: 'Allow versions that run on that PHP, set `platform: { php: VERSION }` in the config, or mark a member `isolate: true`.',
    },
    ...rest,
  ]);
}
