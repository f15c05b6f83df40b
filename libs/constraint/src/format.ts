import { tryParseConstraint } from './parse';
import { between, complement, type Constraint, type Edge, isSameSet, LOWEST_VERSION } from './sets';
import { type Version, WILDCARD_NUMBER } from './version';

/**
 * Writes a set as a short Composer constraint, such as `^1.2 || >=3.0`.
 *
 * Composer can say "any named branch" only with `*` and `!=`. Other sets that hold them all, such as the complement of
 * a range, are written without their branches.
 */
export function formatConstraint(constraint: Constraint): string {
  const exclusions = constraint.anyBranch ? formatExclusions(complement(constraint)) : undefined;
  if (exclusions) return exclusions;
  const branches = constraint.anyBranch ? [] : constraint.exceptions;
  return [...ranges(constraint).map(formatRange), ...branches].join(' || ') || '<0';
}

/** The way people write it: `1.2.0`, `2.0.0-RC1`, `1.x-dev`. `least` is how many numbers to keep when they are zero. */
export function formatVersion(version: Version, least: number = 3): string {
  const [, digits, suffix = ''] = /^([\d.]+)(.*)$/.exec(version.normalized) ?? [];
  if (!digits) return version.normalized;
  const numbers = digits.split('.');
  if (numbers.length !== 4) return version.normalized;
  if (suffix === '-dev' && numbers[3] === WILDCARD_NUMBER) {
    return `${digits.replaceAll(`.${WILDCARD_NUMBER}`, '.x').replace(/(\.x)+$/, '.x')}-dev`;
  }
  while (numbers.length > least && numbers.at(-1) === '0') numbers.pop();
  return numbers.join('.') + suffix;
}

interface Range {
  start: Edge;
  end: Edge | undefined;
}

function ranges({ edges }: Constraint): Range[] {
  return edges.flatMap((start, index) => (index % 2 === 0 ? [{ start, end: edges[index + 1] }] : []));
}

function isOneVersion({ start, end }: Range): boolean {
  return start.version.key === end?.version.key;
}

function formatExclusions(excluded: Constraint): string | undefined {
  const gaps = ranges(excluded);
  if (!gaps.every(isOneVersion)) return undefined;
  const versions = [...gaps.map(({ start }) => formatVersion(start.version)), ...excluded.exceptions];
  return versions.map((version) => `!=${version}`).join(' ') || '*';
}

function formatRange(range: Range): string {
  const { start, end } = range;
  if (isOneVersion(range)) return formatVersion(start.version);
  const lower = start.above ? `>${formatVersion(start.version, 2)}` : `>=${formatEdgeBelow(start.version, 2)}`;
  if (!end) return lower;
  const upper = end.above ? `<=${formatVersion(end.version, 2)}` : `<${formatEdgeBelow(end.version, 2)}`;
  if (start.key === LOWEST_VERSION.key) return upper;

  const [short, long] = [formatEdgeBelow(start.version, 2), formatEdgeBelow(start.version, 3)];
  const shorthand = [`^${short}`, `${short}.*`, `~${long}`].find((text) => {
    const meaning = tryParseConstraint(text);
    return meaning && isSameSet(meaning, between(start, end));
  });
  return shorthand ?? `${lower} ${upper}`;
}

/** After `>=` and `<`, a bare number stands for its first dev version, so the release itself needs `-stable`. */
function formatEdgeBelow(version: Version, least: number): string {
  const text = formatVersion(version, least);
  if (/^[\d.]+$/.test(text)) return `${text}-stable`;
  return text.replace(/^([\d.]+(?:-RC[\d.-]*)?)-dev$/, '$1');
}
