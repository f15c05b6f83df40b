import { toRawName } from '@kerf/git';

/** Directories to leave out, by the bytes of their names. `true` leaves out the whole. */
export type Exclusions = Map<string, Exclusions | true>;

export function exclusionsOf(paths: readonly string[]): Exclusions {
  const top: Exclusions = new Map();
  for (const path of paths) {
    const names = toRawName(path).split('/');
    const last = names.pop() ?? '';
    let level: Exclusions | true = top;
    for (const name of names) {
      if (level === true) break;
      const below: Exclusions | true = level.get(name) ?? new Map();
      level.set(name, below);
      level = below;
    }
    if (level !== true) level.set(last, true);
  }
  return top;
}
