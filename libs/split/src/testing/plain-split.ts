// The rules of splitting, stated slowly and with none of the splitter's code.
import { createHash } from 'node:crypto';
import type { Prefix, SplitSpec } from '../types';

/** Paths to contents. */
export type Snapshot = Record<string, string>;

export interface Commit {
  id: string;
  tree: string;
  parents: Commit[];
}

export interface SourceCommit extends Commit {
  parents: SourceCommit[];
  files: Snapshot;
  /** Already in the form that the rules leave alone. */
  identities: string;
  message: string;
}

export type Store = (type: 'blob' | 'tree' | 'commit', content: Buffer) => string;

const hashOnly: Store = (type, content) =>
  createHash('sha1').update(`${type} ${content.length}\0`).update(content).digest('hex');

function below(files: Snapshot, directory: string): Snapshot {
  const base = directory === '' ? '' : `${directory}/`;
  const inside = Object.entries(files).filter(([path]) => path.startsWith(base));
  return Object.fromEntries(inside.map(([path, content]) => [path.slice(base.length), content]));
}

export function treeOf(files: Snapshot, store: Store = hashOnly): string {
  const names = [...new Set(Object.keys(files).map((path) => path.replace(/\/.*/, '/')))].sort();
  const entries = names.flatMap((name) => {
    const [line, id] = name.endsWith('/')
      ? [`40000 ${name.slice(0, -1)}`, treeOf(below(files, name.slice(0, -1)), store)]
      : [`100644 ${name}`, store('blob', Buffer.from(files[name]!))];
    return [Buffer.from(`${line}\0`), Buffer.from(id, 'hex')];
  });
  return store('tree', Buffer.concat(entries));
}

export function commitOf(tree: string, parents: Commit[], rest: string, store: Store = hashOnly): string {
  return store('commit', Buffer.from(`tree ${tree}\n${parents.map(({ id }) => `parent ${id}\n`).join('')}${rest}`));
}

function filesOf(files: Snapshot, { prefixes: [first, ...others], was = [] }: SplitSpec): Snapshot | undefined {
  const exists = (directory: string) => directory === '' || Object.keys(below(files, directory)).length > 0;
  const from = [first.from, ...was].find(exists) ?? first.from;
  const present = [{ ...first, from }, ...others].filter((prefix) => exists(prefix.from));
  const moved = ({ from, to, exclude }: Prefix) =>
    Object.entries(below(files, from))
      .filter(([path]) => !exclude.some((directory) => path.startsWith(`${directory}/`)))
      .map(([path, content]) => [to ? `${to}/${path}` : path, content]);
  return present.length > 0 ? Object.fromEntries(present.flatMap(moved)) : undefined;
}

export function reaches(commit: Commit, ancestor: Commit): boolean {
  const seen = new Set([commit]);
  for (const next of seen) for (const parent of next.parents) seen.add(parent);
  return [...seen].some(({ id }) => id === ancestor.id);
}

function folded(message: string): string {
  const [subject = '', ...rest] = message.split('\n\n');
  return `${subject.trimEnd().replaceAll('\n', ' ')}\n\n${rest.join('\n\n')}`;
}

/** `history` has parents first. */
export function plainSplit(history: SourceCommit[], spec: SplitSpec): Map<string, Commit> {
  const images = new Map<string, Commit>();
  for (const source of history) {
    const files = filesOf(source.files, spec);
    if (!files) continue;
    const tree = treeOf(files);
    const candidates = source.parents.flatMap(({ id }) => images.get(id) ?? []);
    const same = candidates.findLast((parent) => parent.tree === tree);
    const different = candidates.findLast((parent) => parent.tree !== tree);
    if (same && (spec.history !== 'latest' || !different || reaches(same, different))) {
      images.set(source.id, same);
      continue;
    }
    const parents = candidates.filter(({ id }, index) => candidates.findIndex((other) => other.id === id) === index);
    const message = spec.history === '<1.8.2' ? folded(source.message) : source.message;
    images.set(source.id, { id: commitOf(tree, parents, `${source.identities}\n${message}`), tree, parents });
  }
  return images;
}
