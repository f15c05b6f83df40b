import { lineEndOf } from '@kerf/manifest';
import type { ChangelogSection } from './changelog-entry';
import { type Heading, headingsOf, LINK_DEFINITION } from './markdown-outline';

export interface ChangelogEntry {
  version: string;
  /** The monorepo's tag, for links that compare releases. */
  tag: string;
  /** As `2030-01-31`. */
  date: string;
  sections: readonly ChangelogSection[];
  /** Stands there when nothing else does. */
  otherwise: string;
}

const UNRELEASED = /^\[?(?:unreleased|not released)\b/i;
const VERSION_TITLE = /^\[?(?:version )?(v?)(\d+\.\d+[\w.-]*)/i;
const UNRELEASED_LINK = /^(\[unreleased\]: +)(\S+\/compare\/)(\S+?)\.\.\.(\S+)/i;

/** The lines of a changelog, each with its own line end, so that untouched ones keep their bytes. */
class Changelog {
  readonly lines: string[];
  private readonly lineEnd: string;

  constructor(text: string) {
    this.lineEnd = lineEndOf(text);
    this.lines = (/[\r\n]$/.test(text) ? text : text + this.lineEnd).split(/(?<=\n|\r(?!\n))/);
  }

  get headings(): Heading[] {
    return headingsOf(this.lines);
  }

  splice(at: number, removed: number, added: readonly string[]): void {
    this.lines.splice(at, removed, ...added.map((line) => line + this.lineEnd));
  }

  /** Sets a block apart by blank lines. */
  insertBlock(at: number, block: readonly string[]): void {
    const gap = (neighbour: string | undefined): string[] => (neighbour?.trim() ? [''] : []);
    this.splice(at, 0, [...gap(this.lines[at - 1]), ...block, ...gap(this.lines[at])]);
  }

  /** The line after the last text under a heading. Link definitions at the end belong to the whole file. */
  endOf({ start, end, level }: Heading): number {
    const ends = (other: Heading): boolean => other.level <= level || VERSION_TITLE.test(other.title);
    const limit = this.headings.find((other) => other.start > start && ends(other))?.start;
    return end + this.lines.slice(end, limit).findLastIndex(isText) + 1;
  }
}

function isText(line: string): boolean {
  return line.trim() !== '' && !LINK_DEFINITION.test(line);
}

/** In the style of the newest heading that names a release. */
function titleOf(model: Heading | undefined, { version, date }: ChangelogEntry): string {
  const name = (VERSION_TITLE.exec(model?.title ?? '')?.[1] ?? '') + version;
  return `${model?.title.startsWith('[') ? `[${name}]` : name} - ${date}`;
}

function headingLines(model: Heading | undefined, title: string): string[] {
  if (model && model.end - model.start > 1) return [title, (model.level === 1 ? '=' : '-').repeat(title.length)];
  return [`${'#'.repeat(model?.level ?? 2)} ${title}`];
}

/** Finds or makes the heading of the release, and returns the index of its line. */
function placeHeading(changelog: Changelog, entry: ChangelogEntry): number {
  const { headings, lines } = changelog;
  const newest = headings.find(({ title }) => VERSION_TITLE.test(title));
  const unreleased = headings.find(({ title }) => UNRELEASED.test(title) || /^[\d.]+\W+unreleased/i.test(title));
  const prepared = VERSION_TITLE.exec(newest?.title ?? '')?.[2] === entry.version ? newest : undefined;
  const existing = unreleased ?? prepared;
  if (existing) {
    changelog.splice(existing.start, existing.end - existing.start, headingLines(existing, titleOf(existing, entry)));
    return existing.start;
  }
  const at = newest?.start ?? lines.findLastIndex(isText) + 1;
  changelog.insertBlock(at, headingLines(newest, titleOf(newest, entry)));
  return lines[at]?.trim() ? at : at + 1;
}

function addSection(changelog: Changelog, release: Heading, { title, items }: ChangelogSection): void {
  const end = changelog.endOf(release);
  const written = new Set(changelog.lines.slice(release.end, end).map((line) => line.replace(/^\s*[*+-] /, '').trim()));
  const bullets = items.filter((item) => !written.has(item)).map((item) => `- ${item}`);
  if (bullets.length === 0) return;
  const existing = changelog.headings.find(
    (other) => other.start >= release.end && other.start < end && other.title.toLowerCase() === title.toLowerCase(),
  );
  if (existing) changelog.splice(changelog.endOf(existing), 0, bullets);
  else changelog.insertBlock(end, [`${'#'.repeat(Math.min(release.level + 1, 6))} ${title}`, '', ...bullets]);
}

/** Keep a Changelog ends with links that compare each release with the one before. */
function moveCompareLink(changelog: Changelog, { version, tag }: ChangelogEntry): void {
  const at = changelog.lines.findIndex((line) => UNRELEASED_LINK.test(line));
  const [, label, url, previous, head] = UNRELEASED_LINK.exec(changelog.lines[at] ?? '') ?? [];
  if (at < 0) return;
  changelog.splice(at, 1, [`${label}${url}${tag}...${head}`, `[${version}]: ${url}${previous}...${tag}`]);
}

/** Adds a release to a changelog. An "Unreleased" section becomes that release, and keeps its text. */
export function addToChangelog(text: string, entry: ChangelogEntry): string {
  const changelog = new Changelog(text.trim() === '' ? '# Changelog\n' : text);
  const start = placeHeading(changelog, entry);
  const release = changelog.headings.find((heading) => heading.start === start);
  // The heading has landed in a code block that was never closed.
  if (!release) return changelog.lines.join('');
  const hasText = (): boolean => changelog.endOf(release) > release.end;
  const sections = hasText() ? entry.sections.filter(({ isRaw }) => !isRaw) : entry.sections;
  for (const section of sections) addSection(changelog, release, section);
  if (!hasText()) changelog.insertBlock(release.end, [entry.otherwise]);
  moveCompareLink(changelog, entry);
  return changelog.lines.join('');
}
