import {
  above,
  ANY_NUMBER,
  ANY_VERSION,
  below,
  between,
  complement,
  type Constraint,
  type Edge,
  exactly,
  LOWEST_VERSION,
  NO_VERSION,
} from './sets';
import { type Stability, stabilityNamed } from './stability';
import { fromNormalized, SUFFIX_PATTERN, tryParseVersion, type Version } from './version';

/** One end of a `^`, `~` or hyphen range. */
interface RangeEnd {
  version: Version;
  /** Only those written: `^1.2` and `^1.2.0` differ. */
  numbers: string[];
  hasSuffix: boolean;
  /** Written like `1.2.x-dev`. */
  isBranchLine: boolean;
}

const RANGE_END = new RegExp(String.raw`^v?(\d+(?:\.\d+){0,3})(?:${SUFFIX_PATTERN}|(\.[x*][.-]?dev))(?:\+\S+)?$`, 'i');
const ENDS_IN_STAGE = new RegExp(`-${SUFFIX_PATTERN}$`, 'i');

/** Reads one term of a constraint, such as `^1.2`, `>=2.0@beta`, `1.0 - 2.0` or `dev-main as 1.0.0`. */
export function parseTerm(written: string): Constraint | undefined {
  const { term, flag } = undecorate(written);
  if (/^[x*]$/i.test(term)) return ANY_VERSION;
  if (/^v?[x*](?:\.[x*])*$/i.test(term)) return ANY_NUMBER;
  if (term.startsWith('^')) return openRange(term.slice(1), caretWidth);
  if (term.startsWith('~')) return openRange(term.slice(1), tildeWidth);

  const prefix = /^v?(\d+(?:\.\d+){0,2})(?:\.[xX*])+$/.exec(term)?.[1]?.split('.');
  if (prefix) return between(startOfLine(prefix), endOfLine(prefix, prefix.length));
  const [, from, to] = /^(\S+) +- +(\S+)$/.exec(term) ?? [];
  return from && to ? hyphenRange(from, to) : comparison(term, flag);
}

/** Takes off the alias, the stability flag and the commit, none of which is part of the range. */
function undecorate(written: string): { term: string; flag: Stability | undefined } {
  const source = written.replace(/^([^,\s]+) +as +[^,\s]+$/, '$1');
  const [, flagged = '', flagName = ''] = /^([^,\s]*)@([a-z]+)$/i.exec(source) ?? [];
  const flag = stabilityNamed(flagName);
  const term = flag ? flagged || '*' : source;
  return { term: term.replace(/^(dev-[^,\s@#]+|[^,\s@#]+\.x-dev)#.+$/i, '$1'), flag };
}

/** How many leading numbers a caret keeps fixed: up to the first that is not zero. */
function caretWidth({ numbers }: RangeEnd): number {
  const firstNonZero = numbers.findIndex((number) => number !== '0');
  return Math.min(firstNonZero < 0 ? numbers.length : firstNonZero + 1, 3);
}

function tildeWidth({ numbers, isBranchLine }: RangeEnd): number {
  return isBranchLine ? numbers.length : Math.max(1, numbers.length - 1);
}

function openRange(text: string, widthOf: (start: RangeEnd) => number): Constraint | undefined {
  const start = parseRangeEnd(text);
  return start && between(startOf(start), endOfLine(start.numbers, widthOf(start)));
}

function hyphenRange(fromText: string, toText: string): Constraint | undefined {
  const [from, to] = [parseRangeEnd(fromText), parseRangeEnd(toText)];
  if (!from || !to) return undefined;
  const isWhole = to.numbers.length >= 3 || to.hasSuffix;
  return between(startOf(from), isWhole ? above(to.version) : endOfLine(to.numbers, to.numbers.length));
}

function parseRangeEnd(text: string): RangeEnd | undefined {
  const [, numbers, stage, , dev, branchLine] = RANGE_END.exec(text) ?? [];
  const version = tryParseVersion(text);
  if (!numbers || !version) return undefined;
  const hasSuffix = Boolean(stage ?? dev ?? branchLine);
  return { version, numbers: numbers.split('.'), hasSuffix, isBranchLine: Boolean(branchLine) };
}

/** A bare number starts below its own pre-releases. */
function startOf({ version, hasSuffix }: RangeEnd): Edge {
  return below(hasSuffix ? version : withSuffix(version, 'dev'));
}

function startOfLine(numbers: readonly string[]): Edge {
  return below(fromNormalized(`${[...numbers, '0', '0', '0'].slice(0, 4).join('.')}-dev`));
}

/** Above every version that shares the first `width` numbers. */
function endOfLine(numbers: readonly string[], width: number): Edge {
  const next = BigInt(numbers[width - 1] ?? 0) + 1n;
  return startOfLine([...numbers.slice(0, width - 1), String(next)]);
}

function withSuffix(version: Version, stability: Stability): Version {
  return fromNormalized(`${version.normalized}-${stability}`);
}

function comparison(term: string, flag: Stability | undefined): Constraint | undefined {
  const [, operator = '=', operand = ''] = /^(<>|!=|>=?|<=?|==?)?\s*(.*)$/s.exec(term) ?? [];
  const written = tryParseVersion(operand) ?? misspeltBranch(operand);
  if (!written) return undefined;
  if (operator.startsWith('=')) return exactly(written);

  let version = written;
  if (flag && flag !== 'stable' && written.stability === 'stable') version = withSuffix(written, flag);
  else if ((operator === '<' || operator === '>=') && !spellsOutStage(operand)) version = withSuffix(written, 'dev');

  if (operator === '!=' || operator === '<>') return complement(exactly(version));
  if (version.isBranch) return NO_VERSION;
  const edge = operator === '>' || operator === '<=' ? above(version) : below(version);
  return operator.startsWith('>') ? between(edge) : between(below(LOWEST_VERSION), edge);
}

/** Composer overlooks `-RC` here, so its `>=2.0-RC1` starts at `2.0-RC1-dev`. */
function spellsOutStage(operand: string): boolean {
  const match = ENDS_IN_STAGE.exec(operand);
  return match !== null && match[1]?.toLowerCase() !== 'rc';
}

/** Composer reads `topic-dev` as `dev-topic`. */
function misspeltBranch(operand: string): Version | undefined {
  const name = /^([a-zA-Z0-9./-]*)-dev$/.exec(operand)?.[1];
  return name === undefined ? undefined : tryParseVersion(`dev-${name}`);
}
