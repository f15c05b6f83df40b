import { versionOfTag } from '@kerf/constraint';
import picomatch from 'picomatch';
import type { Config } from './config/schema';
import { fillTemplate, placeholdersOf } from './template';
import type { Package } from './types';

type Tagged = Pick<Package, 'name' | 'path'>;

const VERSION_LIKE_BRANCH = /^v?\d+(\.(\d+|x|\*))*$/i;

/** What a tag of the monorepo releases. */
export interface ReleaseTag {
  /** Without a `v`. */
  version: string;
  /** Its name on the mirrors, in a form that Composer reads. */
  mirrorTag: string;
  /** For an independent release, the one package that it tags. Its feature packages follow it. */
  package?: string;
}

function matchesAny(globs: readonly string[], name: string): boolean {
  // As in git's own ref patterns, `*` also matches a slash.
  return picomatch.isMatch(name, [...globs], { dot: true, bash: true });
}

function readTemplate(template: string, tag: string): ReleaseTag | undefined {
  const [before = '', after = ''] = template.split('{version}');
  if (!tag.startsWith(before) || !tag.endsWith(after)) return undefined;
  const text = tag.slice(before.length, tag.length - after.length);
  if (!/^\d/.test(text) || !versionOfTag(text)) return undefined;
  const plain = /(^|[^a-z])v$/i.test(before) ? `v${text}` : text;
  return { version: text, mirrorTag: versionOfTag(tag) ? tag : plain };
}

/** The monorepo's tag for an independent release of one package. */
export function packageTagName(config: Config, target: Tagged, version: string): string {
  return fillTemplate(config.release['package-tag'], { ...placeholdersOf(target), version });
}

/** Undefined for a tag that names no version. */
export function parseReleaseTag(config: Config, packages: readonly Tagged[], tag: string): ReleaseTag | undefined {
  const configured = config.release.tag === undefined ? undefined : readTemplate(config.release.tag, tag);
  const plain = versionOfTag(tag);
  const forAll = configured ?? (plain && { version: plain.text.replace(/^v/i, ''), mirrorTag: tag });
  if (forAll && config.release.versioning === 'lockstep') return forAll;
  for (const target of packages) {
    const own = readTemplate(packageTagName(config, target, '{version}'), tag);
    if (own) return { ...own, package: target.name };
  }
  return forAll;
}

/** Whether `--all` takes this branch. */
export function isSelectedBranch(config: Config, branch: string): boolean {
  if (config.branches) return matchesAny(config.branches, branch);
  return branch === 'main' || branch === 'master' || VERSION_LIKE_BRANCH.test(branch);
}

/** Whether `--all` takes this tag. */
export function isSelectedTag(config: Config, packages: readonly Tagged[], tag: string): boolean {
  return config.tags ? matchesAny(config.tags, tag) : parseReleaseTag(config, packages, tag) !== undefined;
}
