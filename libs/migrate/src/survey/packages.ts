import { posix } from 'node:path';
import { compareText, listOf } from '@kerf/diagnostics';
import type { Manifest } from '@kerf/manifest';
import { type FileSource, isWithin, type PackageRule } from '@kerf/workspace';
import type { Imported, ImportedSplit } from '../import/types';
import type { Note } from '../note';
import { likelyPackages, type ManifestDirectory, readManifests } from './manifests';

/** A package on its way into the config. */
export interface FoundPackage {
  name: string;
  path: string;
  manifest?: Manifest;
  /** Whether another tool's config lists it. */
  imported: boolean;
  mirrorName?: string;
  remotes: string[];
  settings: Omit<PackageRule, 'path' | 'remote'>;
}

function leftOut(path: string, { message, hint = 'Correct it.', location }: Note): Note {
  return { message: `${message} So ${path} was left out.`, hint: `${hint} Then add it to \`packages\`.`, location };
}

function fromSplit(split: ImportedSplit, manifest: Manifest | undefined): FoundPackage {
  const [{ path, to, exclude }, ...others] = split.prefixes;
  const listed = (paths: string[]): string[] | undefined => (paths.length > 0 ? paths : undefined);
  const also = others.map((prefix) => ({ ...prefix, exclude: listed(prefix.exclude) }));
  return {
    name: manifest?.name ?? posix.basename(path),
    path,
    manifest,
    imported: true,
    mirrorName: split.mirrorName,
    remotes: split.remotes,
    settings: {
      'token-env': split.tokenEnv,
      exclude: listed(exclude),
      to: to || undefined,
      also: also.length > 0 ? also : undefined,
      history: split.history,
    },
  };
}

/** The directory that becomes the mirror's root is the package, wherever it stands in the list. */
function withRootPrefixFirst(split: ImportedSplit): ImportedSplit {
  const main = split.prefixes.find(({ to }) => to === '') ?? split.prefixes[0];
  return { ...split, prefixes: [main, ...split.prefixes.filter((prefix) => prefix !== main)] };
}

async function isDirectory(source: FileSource, path: string): Promise<boolean> {
  const [siblings] = await source.list([path.slice(0, Math.max(0, path.lastIndexOf('/')))]);
  return (
    path === '' || (siblings ?? []).some(({ name, type }) => name === posix.basename(path) && type === 'directory')
  );
}

async function importedPackages(
  source: FileSource,
  splits: readonly ImportedSplit[],
  notes: Note[],
): Promise<FoundPackage[]> {
  const packages = new Map<string, FoundPackage>();
  for (const split of splits.map(withRootPrefixFirst)) {
    const { location } = split;
    const { path } = split.prefixes[0];
    if (!(await isDirectory(source, path))) {
      const hint = 'If a package has moved from there, name it under `was`.';
      notes.push({ message: `${path} was not carried over: it is no directory here.`, hint, location });
      continue;
    }
    const [{ manifestFile, fault } = {}] = await readManifests(source, [path]);
    const [earlier, next] = [packages.get(path), fromSplit(split, manifestFile?.manifest)];
    if (fault) notes.push(leftOut(path, fault));
    else if (!earlier) packages.set(path, next);
    else if (JSON.stringify(earlier.settings) === JSON.stringify(next.settings)) {
      earlier.remotes = [...new Set([...earlier.remotes, ...next.remotes])];
    } else {
      const message = `A second split of ${path} was not carried over: a directory has one set of settings.`;
      notes.push({ message, location });
    }
  }
  return [...packages.values()];
}

/** A directory without a manifest can be given another name; of two manifests with one name, the first stays. */
function withUniqueNames(packages: readonly FoundPackage[], notes: Note[]): FoundPackage[] {
  const byName = new Map<string, FoundPackage>();
  for (const next of packages) {
    const namesake = byName.get(next.name);
    if (!next.manifest && (namesake || next.name === '')) {
      const name = next.path.replaceAll('/', '-') || 'root';
      byName.set(name, { ...next, name, settings: { ...next.settings, name } });
    } else if (namesake) {
      const message = `${namesake.path} and ${next.path} are both named ${next.name}.`;
      notes.push(leftOut(next.path, { message, hint: 'Rename one of them.' }));
    } else byName.set(next.name, next);
  }
  return [...byName.values()].sort((a, b) => compareText(a.path, b.path));
}

/** What another tool lists, and what else looks like a package. */
export async function choosePackages(
  source: FileSource,
  found: readonly ManifestDirectory[],
  { splits, rootAdditions }: Imported,
  notes: Note[],
): Promise<FoundPackage[]> {
  const imported = await importedPackages(source, splits, notes);
  const listed = new Set(splits.flatMap(({ prefixes }) => prefixes.map(({ path }) => path)));
  // Where the other tool keeps the root composer.json, one more member would change that file.
  if (rootAdditions && imported.length > 0) return withUniqueNames(imported, notes);
  const others = likelyPackages(found, notes)
    .filter(({ path }) => !listed.has(path))
    .flatMap(({ path, manifestFile, fault }): FoundPackage[] => {
      if (fault) notes.push(leftOut(path, fault));
      const manifest = manifestFile?.manifest;
      return manifest?.name
        ? [{ name: manifest.name, path, manifest, imported: false, remotes: [], settings: {} }]
        : [];
    });
  return withUniqueNames([...imported, ...others], notes);
}

/** Only the mirrors can tell whether a package inside another is meant to reach the outer one's mirror too. */
export function nestingNotes(packages: readonly FoundPackage[]): Note[] {
  const holdsOthers = (outer: FoundPackage): boolean =>
    packages.some(
      (inner) => inner !== outer && isWithin(inner.path, outer.path) && !outer.manifest?.replace.has(inner.name),
    );
  const outers = packages.filter((one) => !one.imported && holdsOthers(one)).map(({ path }) => path);
  if (outers.length === 0) return [];
  const message = `These hold other packages, which will be in their mirrors too: ${listOf(outers)}.`;
  return [{ message, hint: 'To keep those out, give each its own entry with `exclude`.' }];
}
