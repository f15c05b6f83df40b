/** Tests names against patterns in which `*` is the only wildcard, in any letter case. */
export function nameMatcher(patterns: readonly string[]): (name: string) => boolean {
  const pieces = patterns.map((pattern) => pattern.toLowerCase().split('*'));
  return (name) => pieces.some((pattern) => hasPieces(name, pattern));
}

function hasPieces(name: string, [first = '', ...rest]: readonly string[]): boolean {
  const last = rest.pop();
  if (last === undefined) return name === first;
  let position = first.length;
  for (const piece of rest) {
    const found = name.indexOf(piece, position);
    if (found < 0) return false;
    position = found + piece.length;
  }
  return name.startsWith(first) && name.endsWith(last) && position <= name.length - last.length;
}

/** Composer's test for "the same vendor", which holds for `acme-labs/x` when `acme/y` is required. */
export function sharesVendor(name: string, required: string): boolean {
  const slash = required.indexOf('/');
  return slash >= 0 && name.startsWith(required.slice(0, slash));
}
