import { hashObject } from '../objects/ids';
import type { IndexEntry, Repository } from '../types';

const INTENT_TO_ADD = 1 << 29;

/**
 * Only `--debug` shows which entries are merely intended to be added, and it makes the output four times as long.
 * Such entries hold the empty blob, so it is asked about those alone.
 */
async function intendedPaths(repository: Repository, entries: readonly IndexEntry[]): Promise<Set<string>> {
  const emptyBlob = hashObject(repository.objectFormat, { type: 'blob', content: Buffer.alloc(0) });
  const empty = entries.filter(({ id }) => id === emptyBlob).map(({ path }) => path);
  if (empty.length === 0) return new Set();
  const fitsCommandLine = empty.join(' ').length < 8000;
  const { stdout } = await repository.git(['ls-files', '-z', '--debug', '--', ...(fitsCommandLine ? empty : [])]);
  const records = [...stdout.toString().matchAll(/([^\0]*)\0[^\0]*?\tflags: ([0-9a-f]+)\n/gy)];
  return new Set(
    records.filter(([, , flags = '']) => parseInt(flags, 16) & INTENT_TO_ADD).map(([, path = '']) => path),
  );
}

export async function readIndex(repository: Repository): Promise<IndexEntry[]> {
  const { stdout } = await repository.git(['ls-files', '-z', '--stage']);
  const entries: IndexEntry[] = [];
  // Each record is `<six-digit mode> <id> <stage>\t<path>`.
  for (const record of stdout.toString().split('\0')) {
    const tab = record.indexOf('\t');
    const path = record.slice(tab + 1);
    const conflicted = record[tab - 1] !== '0';
    if (tab < 0 || (conflicted && entries.at(-1)?.path === path)) continue;
    entries.push({ path, id: record.slice(7, tab - 2), mode: parseInt(record, 8), conflicted });
  }
  const intended = await intendedPaths(repository, entries);
  return intended.size === 0 ? entries : entries.filter(({ path }) => !intended.has(path));
}
