import type { CommitLinks, GitObject } from '../types';

/** The values of one header of a commit or tag object, such as `parent`, decoded as UTF-8. */
export function headerValues(content: Buffer, name: string): string[] {
  const end = content.indexOf('\n\n');
  const lines = content.toString('utf8', 0, end < 0 ? content.length : end).split('\n');
  return lines.filter((line) => line.startsWith(`${name} `)).map((line) => line.slice(name.length + 1));
}

export function linksOf({ id, content }: GitObject): CommitLinks {
  return { id, tree: headerValues(content, 'tree')[0] ?? '', parents: headerValues(content, 'parent') };
}
