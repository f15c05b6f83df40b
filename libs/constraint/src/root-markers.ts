import type { NamedVersion } from './branches';
import { errors } from './errors';
import { splitTerms } from './parse';
import { instability, leastStable, type Stability, stabilityNamed, stabilityOf } from './stability';
import { tryParseVersion, type Version } from './version';

/** `dev-main as 1.0.0`: `source` may also stand in for `alias`. */
export interface InlineAlias {
  source: Version;
  alias: NamedVersion;
}

/**
 * The stability that a root's requirement sets for its package: the flag of `^1.0@beta`, else that of a pre-release
 * which it names, unless `minimum` already goes lower.
 */
export function stabilityFlagOf(constraint: string, minimum: Stability): Stability | undefined {
  const terms = splitTerms(constraint).flat();
  const flags = terms.flatMap((term) => stabilityNamed(/^[^@]*@(\w+)$/.exec(term)?.[1] ?? '') ?? []);
  if (flags.length > 0) return flags.reduce(leastStable);
  const named = terms
    .map((term) => term.replace(/ as .+$/, ''))
    .filter((term) => !/[\s@]/.test(term))
    .map(stabilityOf)
    .reduce(leastStable, 'stable');
  return named !== 'stable' && instability(named) >= instability(minimum) ? named : undefined;
}

export function inlineAliasOf(constraint: string): InlineAlias | undefined {
  if (!constraint.includes(' as ')) return undefined;
  const term = splitTerms(constraint)
    .flat()
    .find((one) => one.includes(' as '));
  const [sourceText = '', text = ''] = term?.split(' as ') ?? [];
  const [source, version] = [tryParseVersion(sourceText.replace(/#.+$/, '')), tryParseVersion(text)];
  if (source && version) return { source, alias: { text, version } };
  throw errors.error('invalid-constraint', {
    message: `The alias in "${constraint}" does not join two exact versions.`,
    hint: 'Write it like "dev-main as 1.2.0".',
  });
}

/** The commit of `dev-main#0123abc`. */
export function pinnedReferenceOf(constraint: string): string | undefined {
  const [, version = '', reference] = /^([^,\s@#]+)#([a-f0-9]+)(?: as .+)?$/.exec(constraint) ?? [];
  return stabilityOf(version) === 'dev' ? reference : undefined;
}
