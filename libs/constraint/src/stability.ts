/** Most stable first. */
const STABILITIES = ['stable', 'RC', 'beta', 'alpha', 'dev'] as const;
export type Stability = (typeof STABILITIES)[number];

/** 0 for stable, up to 4 for dev. */
export function instability(stability: Stability): number {
  return STABILITIES.indexOf(stability);
}

export function leastStable(a: Stability, b: Stability): Stability {
  return instability(a) >= instability(b) ? a : b;
}

/** Reads a stability's name in any letter case. */
export function stabilityNamed(name: string): Stability | undefined {
  const lowerCase = name.toLowerCase();
  return STABILITIES.find((stability) => stability.toLowerCase() === lowerCase);
}

const SUFFIX = /(?:(beta|b|alpha|a|rc|stable|patch|pl|p)(?:[.-]?\d)*)?([.-]?dev)?(?:\+.*)?$/;

/** The stability that a text claims by its ending. The text may be a constraint, such as `^2.0-beta`. */
export function stabilityOf(text: string): Stability {
  const name = text.replace(/#.+$/, '');
  if (name.startsWith('dev-') || name.endsWith('-dev')) return 'dev';
  const [, stage, dev] = SUFFIX.exec(name.toLowerCase()) ?? [];
  if (dev) return 'dev';
  if (stage === 'rc') return 'RC';
  if (stage?.startsWith('b')) return 'beta';
  return stage?.startsWith('a') ? 'alpha' : 'stable';
}
