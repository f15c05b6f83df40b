import { compareText } from '@kerf/diagnostics';
import { missingObject } from '../errors';
import type { GitObject } from '../types';

export type EntryType = 'file' | 'directory' | 'symlink' | 'submodule';

export interface TreeEntry {
  /** Decoded as UTF-8. */
  name: string;
  /** The name's bytes, one character each: exact in any encoding. */
  rawName: string;
  mode: number;
  type: EntryType;
  id: string;
}

const TYPE_BITS = 0o170000;
const TYPES: Readonly<Record<number, EntryType>> = {
  0o040000: 'directory',
  0o120000: 'symlink',
  0o160000: 'submodule',
};

export function typeOfMode(mode: number): EntryType {
  return TYPES[mode & TYPE_BITS] ?? 'file';
}

export function toRawName(name: string): string {
  return Buffer.from(name).toString('latin1');
}

export function parseTree({ id, content }: Pick<GitObject, 'id' | 'content'>): TreeEntry[] {
  const idSize = id.length / 2;
  const text = content.toString('latin1');
  const entries: TreeEntry[] = [];
  for (let start = 0; start < text.length;) {
    const space = text.indexOf(' ', start);
    const nameEnd = text.indexOf('\0', space);
    const end = nameEnd + 1 + idSize;
    if (space < 0 || nameEnd < 0 || end > text.length) throw missingObject(id);
    const mode = parseInt(text.slice(start, space), 8);
    const rawName = text.slice(space + 1, nameEnd);
    const name = /[\x80-\xff]/.test(rawName) ? content.toString('utf8', space + 1, nameEnd) : rawName;
    entries.push({ name, rawName, mode, type: typeOfMode(mode), id: content.toString('hex', nameEnd + 1, end) });
    start = end;
  }
  return entries;
}

/** A tree object's content, with the entries in git's order. */
export function formatTree(entries: readonly Pick<TreeEntry, 'rawName' | 'mode' | 'id'>[]): Buffer {
  const keyed = entries.map(({ rawName, mode, id }) => ({
    key: typeOfMode(mode) === 'directory' ? `${rawName}/` : rawName,
    head: `${mode.toString(8)} ${rawName}\0`,
    id,
  }));
  keyed.sort((a, b) => compareText(a.key, b.key));
  const content = Buffer.allocUnsafe(keyed.reduce((size, { head, id }) => size + head.length + id.length / 2, 0));
  let position = 0;
  for (const { head, id } of keyed) {
    position += content.write(head, position, 'latin1');
    position += content.write(id, position, 'hex');
  }
  return content;
}
