import { compareText, type Diagnostic, didYouMean, KerfError, listOf, type SourceLocation } from '@kerf/diagnostics';
import { pathFrom } from '@kerf/system';
import { normalizePath } from './config/fields';
import { errors } from './errors';
import { isWithin, nameOf } from './paths';
import type { Member, Package, Workspace } from './types';

export function unknownPackage(name: string, known: readonly string[], location?: SourceLocation): Diagnostic {
  return errors.diagnostic('unknown-package', {
    message: `${name || '""'} is not a package of this workspace.`,
    hint: `${didYouMean(name, known)}The packages are ${listOf(known.toSorted(compareText)) || 'none'}.`,
    location,
  });
}

/** The package that a user means by its name, its directory, or its name without the vendor if that is clear. */
export function findPackage<Found extends Package>(packages: Iterable<Found>, given: string): Found {
  const all = [...packages];
  const name = given.toLowerCase();
  const short = all.filter((candidate) => nameOf(candidate.name).toLowerCase() === name);
  const found =
    all.find((candidate) => candidate.name.toLowerCase() === name) ??
    all.find((candidate) => candidate.path === normalizePath(given)) ??
    (short.length === 1 ? short[0] : undefined);
  if (found) return found;
  const known = all.map((candidate) => candidate.name);
  throw new KerfError([unknownPackage(given, known)]);
}

/** The innermost member whose directory holds the absolute path `directory`. */
export function memberAt(workspace: Workspace, directory: string): Member | undefined {
  const path = pathFrom(workspace.root, directory);
  const holders = [...workspace.members.values()].filter((member) => isWithin(path, member.path));
  return holders.sort((a, b) => b.path.length - a.path.length)[0];
}
