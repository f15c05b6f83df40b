import picomatch from 'picomatch';
import { joinPath } from '../paths';
import type { FileSource } from '../types';

const NEVER_SEARCHED = new Set(['vendor', 'node_modules', '.git']);

export function isGlob(path: string): boolean {
  return /[*?[{]/.test(path);
}

/** Tells, for a name `depth` levels below the glob's base, whether a match can lie at or below it. */
function pruner(pattern: string): (name: string, depth: number) => boolean {
  const hasSlashInBraces = /\{[^}]*\//.test(pattern);
  const segments = pattern.split('/');
  const firstOpen = hasSlashInBraces ? 0 : segments.findIndex((segment) => segment.includes('**'));
  const matchers = segments.slice(0, firstOpen < 0 ? undefined : firstOpen).map((segment) => picomatch(segment));
  return (name, depth) => matchers[depth]?.(name) ?? !name.startsWith('.');
}

/** The directories that match, found level by level so that a git source reads each level in one batch. */
export async function expandGlob(source: FileSource, glob: string): Promise<string[]> {
  const segments = glob.split('/');
  const baseLength = segments.findIndex(isGlob);
  const pattern = segments.slice(baseLength).join('/');
  const base = segments.slice(0, baseLength).join('/');
  const [isMatch, mayMatch] = [picomatch(pattern), pruner(pattern)];
  const maxDepth = pattern.includes('**') ? Infinity : segments.length - baseLength;
  const found: string[] = [];
  let level = [''];
  for (let depth = 0; depth < maxDepth && level.length > 0; depth++) {
    const listings = await source.list(level.map((directory) => joinPath(base, directory)));
    level = level.flatMap((directory, index) =>
      (listings[index] ?? [])
        .filter(({ name, type }) => type === 'directory' && !NEVER_SEARCHED.has(name) && mayMatch(name, depth))
        .map(({ name }) => joinPath(directory, name)),
    );
    for (const directory of level) if (isMatch(directory)) found.push(joinPath(base, directory));
  }
  return found;
}
