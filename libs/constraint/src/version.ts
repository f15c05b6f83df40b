import { compareText } from '@kerf/diagnostics';
import { errors } from './errors';
import type { Stability } from './stability';

export interface Version {
  /** Composer's `version_normalized`: `1.2.0.0-beta1`, `1.9999999.9999999.9999999-dev` or `dev-main`. */
  readonly normalized: string;
  readonly stability: Stability;
  /** A named branch such as `dev-main`, which no range holds. `1.x-dev` is a number, not a named branch. */
  readonly isBranch: boolean;
  /** Orders as text the way the versions order, and is equal for equal versions. Named branches come first. */
  readonly key: string;
}

export const MAX_VERSION_LENGTH = 500;

/** What Composer puts in the place of the `x` of `1.x-dev`. */
export const WILDCARD_NUMBER = '9999999';

/** The pattern of what may follow a version's numbers. Groups: the stage, the stage's numbers, `dev`. */
export const SUFFIX_PATTERN = String.raw`[._-]?(?:(stable|beta|b|rc|alpha|a|patch|pl|p)((?:[.-]?\d)*))?([.-]?dev)?`;

const PLAIN = /^v?(0|[1-9]\d{0,4})\.(0|[1-9]\d*)\.(0|[1-9]\d*)$/;
const DOTTED = new RegExp(String.raw`^v?(\d{1,5}(?:\.\d+){0,3})${SUFFIX_PATTERN}$`, 'i');
const DATED = new RegExp(String.raw`^v?(\d{4}(?:[.:-]?\d\d){1,6}(?:[.:-]?\d{1,3}){0,2})${SUFFIX_PATTERN}$`, 'i');
const NUMBERED_BRANCH = /^v?(\d+(?:\.(?:\d+|[x*])){0,3})$/i;
const FORMER_DEFAULT_BRANCHES = new Set(['master', 'trunk', 'default']);
const STAGES: Readonly<Record<string, string>> = { a: 'alpha', b: 'beta', rc: 'RC', p: 'patch', pl: 'patch' };

/** How each part of a version sorts. The end of a version is above a pre-release word and below a further number. */
const RANK = { branch: '0', dev: '1', alpha: '2', beta: '3', RC: '4', end: '5', number: '6', patch: '7' } as const;

const MAX_CACHED = 50_000;
const cache = new Map<string, Version | undefined>();

export function tryParseVersion(text: string): Version | undefined {
  const known = cache.get(text);
  if (known || text.length > MAX_VERSION_LENGTH) return known;
  const version = parsePlain(text) ?? parseAny(text);
  if (cache.size >= MAX_CACHED) cache.clear();
  cache.set(text, version);
  return version;
}

export function parseVersion(text: string): Version {
  const version = tryParseVersion(text);
  if (version) return version;
  throw errors.error('invalid-version', {
    message: `"${text.slice(0, MAX_VERSION_LENGTH)}" is not a Composer version.`,
    hint: 'Write it like 1.2.3, 2.0.0-RC1, 1.x-dev or dev-main.',
  });
}

/** Ascending. Named branches come before all numbers. */
export function compareVersions(a: Version, b: Version): number {
  return compareText(a.key, b.key);
}

/** The leading numbers: `[1, 2, 0, 0]` for `v1.2-beta3`. None for a named branch. */
export function versionNumbers(version: Version): number[] {
  return /^[\d.]+/.exec(version.normalized)?.[0].split('.').map(Number) ?? [];
}

/** `1.x` and `1` give `1.9999999.9999999.9999999-dev`; a branch with any other name gives nothing. */
export function normalizeNumberedBranch(name: string): string | undefined {
  const numbers = NUMBERED_BRANCH.exec(name.trim())?.[1];
  return numbers && `${padNumbers(numbers.replace(/[x*]/gi, WILDCARD_NUMBER), WILDCARD_NUMBER)}-dev`;
}

export function fromNormalized(normalized: string): Version {
  if (normalized.startsWith('dev-')) {
    return { normalized, stability: 'dev', isBranch: true, key: RANK.branch + normalized };
  }
  let key = '';
  let stability: Stability = 'stable';
  for (const part of normalized.match(/[1-9]\d*|0(?!\d)|dev|alpha|beta|RC|patch/g) ?? []) {
    if (part === 'dev' || part === 'alpha' || part === 'beta' || part === 'RC') {
      stability = part;
      key += RANK[part];
    } else if (part === 'patch') {
      key += RANK.patch;
    } else {
      key += numberKey(part);
    }
  }
  return { normalized, stability, isBranch: false, key: key + RANK.end };
}

/** The length goes first, so that 10 sorts after 9. */
function numberKey(digits: string): string {
  return RANK.number + String.fromCharCode(0x30 + digits.length) + digits;
}

/** A short cut for `v1.2.3`, of which a repository has thousands. */
function parsePlain(text: string): Version | undefined {
  const match = PLAIN.exec(text);
  if (!match) return undefined;
  const [major, minor, patch] = [match[1] as string, match[2] as string, match[3] as string];
  const key = numberKey(major) + numberKey(minor) + numberKey(patch) + numberKey('0') + RANK.end;
  return { normalized: `${major}.${minor}.${patch}.0`, stability: 'stable', isBranch: false, key };
}

function parseAny(text: string): Version | undefined {
  const normalized = normalize(text);
  return normalized === undefined ? undefined : fromNormalized(normalized);
}

function normalize(written: string): string | undefined {
  const text = written
    .trim()
    .replace(/^([^,\s]+) +as +[^,\s]+$/, '$1')
    .replace(/@(?:stable|rc|beta|alpha|dev)$/i, '');
  if (FORMER_DEFAULT_BRANCHES.has(text)) return `dev-${text}`;
  if (/^dev-/i.test(text)) return `dev-${text.slice('dev-'.length)}`;

  const release = text.replace(/^([^,\s+]+)\+\S+$/, '$1');
  const dotted = DOTTED.exec(release);
  if (dotted?.[1]) return padNumbers(dotted[1], '0') + normalizeSuffix(dotted);
  const dated = DATED.exec(release);
  if (dated?.[1]) return dated[1].replace(/\D/g, '.') + normalizeSuffix(dated);
  return /dev$/i.test(release) ? normalizeNumberedBranch(release.replace(/[.-]?dev$/i, '')) : undefined;
}

function normalizeSuffix([, , writtenStage, stageNumbers = '', dev]: RegExpExecArray): string {
  const stage = writtenStage?.toLowerCase();
  if (stage === 'stable') return '';
  const prerelease = stage ? `-${STAGES[stage] ?? stage}${stageNumbers.replace(/^[.-]/, '')}` : '';
  return dev ? `${prerelease}-dev` : prerelease;
}

function padNumbers(numbers: string, filler: string): string {
  return numbers + `.${filler}`.repeat(4 - numbers.split('.').length);
}
