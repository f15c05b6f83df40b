import { lstat, readdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { OWN_NAME, SECTIONS } from './layout';

const DAY_MS = 24 * 60 * 60 * 1000;
const MAX_UNUSED_MS = 90 * DAY_MS;
const MAX_METADATA_BYTES = 512 * 1024 * 1024;
/** Its time is that of the last pruning. */
const STAMP = 'pruned';

interface Entry {
  path: string;
  unusedMs: number;
  /** Not known of a clone. */
  bytes: number;
}

async function entryAt(path: string): Promise<Entry | undefined> {
  const status = await lstat(path).catch(() => undefined);
  return status && { path, unusedMs: Date.now() - status.mtimeMs, bytes: status.isFile() ? status.size : 0 };
}

async function entriesIn(directory: string): Promise<Entry[]> {
  const names = (await readdir(directory).catch(() => [])).filter((name) => OWN_NAME.test(name));
  const entries = await Promise.all(names.map((name) => entryAt(join(directory, name))));
  return entries.filter((entry) => entry !== undefined);
}

function surplusOf(entries: readonly Entry[]): Entry[] {
  let total = 0;
  const lastUsedFirst = entries.toSorted((a, b) => a.unusedMs - b.unusedMs);
  return lastUsedFirst.filter(({ unusedMs, bytes }) => {
    total += bytes;
    // What was used today stays, so that a run which fills the cache for `--offline` loses nothing.
    return unusedMs > (total > MAX_METADATA_BYTES ? DAY_MS : MAX_UNUSED_MS);
  });
}

/** Once a day, removes what has long been unused and the oldest metadata past a total size. It never fails a run. */
export async function pruneCache(cache: string): Promise<void> {
  const stamp = join(cache, STAMP);
  const last = await entryAt(stamp);
  if (last && Math.abs(last.unusedMs) < DAY_MS) return;
  try {
    await rm(stamp, { force: true });
    await writeFile(stamp, '', { flag: 'wx' });
    for (const section of Object.values(SECTIONS)) {
      const surplus = surplusOf(await entriesIn(join(cache, section)));
      await Promise.all(surplus.map(({ path }) => rm(path, { recursive: true, force: true })));
    }
  } catch {
    // The cache is missing or read-only, or another run is pruning it.
  }
}
