import { type Commit, levelOfCommit } from '../history/conventional';
import { describeFeatureChange, levelOfFeatureChange } from '../history/features';
import type { Changes } from '../history/lines';
import type { FeatureChange } from '../types';

export interface ChangelogSection {
  title: string;
  /** Markdown, one line each. */
  items: readonly string[];
  /** Subjects that were not written for a changelog. Notes that the maintainer has written take their place. */
  isRaw?: boolean;
}

const SECTIONS_OF_TYPES = { feat: 'Added', fix: 'Fixed', perf: 'Performance', revert: 'Reverted' } as const;

/** Users' text as one line that starts no block and holds no HTML. Code spans stay, as authors mean them. */
function inline(text: string): string {
  return text
    .replace(/\s+/g, ' ')
    .trim()
    .replace(/`[^`]+`|[\\<[\]*`|]/g, (found) => (found.length > 1 ? found : `\\${found}`))
    .replace(/^[#>+~=-]|(?<=^\d+)[.)]/, '\\$&');
}

function commitItem({ scope, subject, breaking = subject }: Commit): string {
  const text = breaking === subject ? subject : `${subject}: ${breaking}`;
  return (scope ? `**${inline(scope)}:** ` : '') + inline(text);
}

function featureItem(change: FeatureChange): string {
  const clause = describeFeatureChange(change, (name) => inline(`\`${name}\``));
  const prefix = levelOfFeatureChange(change) === 'major' ? '**Breaking:** ' : '';
  return `${prefix}The ${clause}${change.description ? `: ${inline(change.description)}` : '.'}`;
}

/** `requirements` are sentences about the constraints on siblings that the release changes. */
export function changelogSections({ commits, features }: Changes, requirements: readonly string[]): ChangelogSection[] {
  const itemsOf = (isWanted: (commit: Commit) => boolean): string[] => [
    ...new Set(commits.filter(isWanted).reverse().map(commitItem).filter(Boolean)),
  ];
  const isBreaking = (commit: Commit): boolean => levelOfCommit(commit) === 'major';
  const sections: ChangelogSection[] = [
    { title: 'Breaking changes', items: itemsOf(isBreaking) },
    { title: 'Features', items: features.map(featureItem) },
    ...Object.entries(SECTIONS_OF_TYPES).map(([type, title]) => ({
      title,
      items: itemsOf((commit) => commit.type === type && !isBreaking(commit)),
    })),
    { title: 'Changed', items: itemsOf((commit) => !commit.type && !isBreaking(commit)), isRaw: true },
    { title: 'Dependencies', items: requirements.map(inline) },
  ];
  return sections.filter(({ items }) => items.length > 0);
}
