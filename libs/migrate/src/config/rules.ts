import { isDeepStrictEqual } from 'node:util';
import { fillTemplate, isWithin, type PackageRule, placeholdersOf } from '@kerf/workspace';
import type { FoundPackage } from '../survey/packages';
import { mostCommon } from '../tally';

const GLOB_CHARACTER = /[*?[{]/g;
const PLAIN_PATH = /^[\p{L}\p{N}_ ./-]*$/u;

export interface Rules {
  packages: PackageRule[];
  ignore: string[];
}

interface Glob {
  rule: PackageRule;
  taken: FoundPackage[];
  unwanted: string[];
  /** How many entries it spares. */
  gain: number;
}

/** The ways to write a package's remotes so that they may fit other packages too. */
function templatesOf(found: FoundPackage): string[][] {
  const { name, dir, vendor } = placeholdersOf(found);
  const replace = (remote: string, text: string, key: string): string => {
    const at = remote.lastIndexOf(text, remote.replace(/\.git$/, '').length - text.length);
    return !text || at < 0 ? remote : `${remote.slice(0, at)}{${key}}${remote.slice(at + text.length)}`;
  };
  const byName = found.remotes.map((remote) => replace(remote, name, 'name'));
  const byDirectory = found.remotes.map((remote) => replace(remote, dir, 'dir'));
  const byVendor = byName.map((remote) => replace(remote, vendor, 'vendor'));
  return [byName, byDirectory, byVendor].filter((forms) => forms.every((form) => /(?<!\$)\{/.test(form)));
}

/** What a package's own entry must say, beyond the glob that takes it. */
function overrides(found: FoundPackage, glob?: PackageRule): Omit<PackageRule, 'path'> {
  const inherited = (glob?.remote ?? []).map((remote) => fillTemplate(remote, placeholdersOf(found)));
  const token = found.settings['token-env'];
  const own = {
    remote: isDeepStrictEqual(inherited, found.remotes) ? undefined : found.remotes,
    ...found.settings,
    'token-env': token === glob?.['token-env'] || found.remotes.length === 0 ? undefined : (token ?? 'KERF_TOKEN'),
  };
  return Object.fromEntries(Object.entries(own).filter(([, value]) => value !== undefined));
}

/** `a/b/*`, and the same with one more part left open. */
function patternsFor(path: string): string[] {
  const parents = path.split('/').slice(0, -1);
  const opened = parents.slice(1).map((_, index) => parents.with(index + 1, '*'));
  return [parents, ...opened]
    .map((parts) => [...parts, '*'].join('/'))
    .filter((glob) => PLAIN_PATH.test(glob.replaceAll('*', '')));
}

function matches(pattern: string, path: string): boolean {
  const [wanted, parts] = [pattern.split('/'), path.split('/')];
  return wanted.length === parts.length && wanted.every((part, index) => part === '*' || part === parts[index]);
}

function judge(path: string, packages: readonly FoundPackage[], others: readonly string[]): Glob {
  const taken = packages.filter((found) => matches(path, found.path));
  const forms = taken.flatMap((found) => [...new Set(templatesOf(found).map((form) => JSON.stringify(form)))]);
  const remote = JSON.parse(mostCommon(forms)?.value ?? '[]') as string[];
  const token = mostCommon(taken.map(({ settings }) => settings['token-env']))?.value;
  const rule = { path, remote: remote.length > 0 ? remote : undefined, 'token-env': token };
  const unwanted = others.filter((other) => matches(path, other));
  const fitting = taken.filter((found) => Object.keys(overrides(found, rule)).length === 0);
  // `ignore` reaches down, so it would also hide the packages below an unwanted directory.
  const hidesAny = unwanted.some((other) => packages.some((found) => isWithin(found.path, other)));
  return { rule, taken, unwanted, gain: hidesAny ? 0 : fitting.length - unwanted.length - 1 };
}

/** The best globs first, leaving out any that overlaps a better one. Of equals, the narrowest wins. */
function chooseGlobs(packages: readonly FoundPackage[], others: readonly string[]): Glob[] {
  const patterns = new Set(packages.flatMap(({ path }) => patternsFor(path)));
  const wildcards = ({ rule }: Glob): number => rule.path.split('*').length;
  const ranked = [...patterns]
    .map((pattern) => judge(pattern, packages, others))
    .filter(({ gain }) => gain > 0)
    .sort((a, b) => wildcards(a) - wildcards(b))
    .sort((a, b) => b.gain - a.gain);
  const covered = new Set<FoundPackage>();
  return ranked.filter(({ taken }) => {
    if (taken.some((found) => covered.has(found))) return false;
    for (const found of taken) covered.add(found);
    return true;
  });
}

function literal(path: string): string {
  return path.replace(GLOB_CHARACTER, '[$&]') || '.';
}

/** Short entries that take exactly `packages`. `manifestPaths` are all the directories that a glob could take. */
export function rulesFor(packages: readonly FoundPackage[], manifestPaths: readonly string[]): Rules {
  const [reachable, wanted] = [new Set(manifestPaths), new Set(packages.map(({ path }) => path))];
  const globs = chooseGlobs(
    packages.filter(({ path }) => reachable.has(path)),
    manifestPaths.filter((path) => !wanted.has(path)),
  );
  const rules = new Set<PackageRule>();
  for (const found of packages) {
    const glob = globs.find(({ taken }) => taken.includes(found))?.rule;
    const own = overrides(found, glob);
    if (glob) rules.add(glob);
    if (!glob || Object.keys(own).length > 0) rules.add({ path: literal(found.path), ...own });
  }
  return { packages: [...rules], ignore: globs.flatMap(({ unwanted }) => unwanted.map(literal)) };
}
