/** Tests a lower-case package name against names in which `*` stands for any text. */
export function nameMatcher(patterns: readonly string[]): (name: string) => boolean {
  const lowerCase = patterns.map((pattern) => pattern.toLowerCase());
  const exact = new Set(lowerCase);
  const wildcards = lowerCase.filter((pattern) => pattern.includes('*')).map((pattern) => pattern.split('*'));
  return (name) => exact.has(name) || wildcards.some((parts) => holdsInOrder(name, parts));
}

/** No regular expression: patterns come from servers, and one with many stars would backtrack for ever. */
function holdsInOrder(name: string, [first = '', ...rest]: readonly string[]): boolean {
  const last = rest.pop() ?? '';
  if (!name.startsWith(first)) return false;
  let position = first.length;
  for (const part of rest) {
    const found = name.indexOf(part, position);
    if (found < 0) return false;
    position = found + part.length;
  }
  return name.slice(position).endsWith(last);
}
