import pLimit from 'p-limit';

/** Enough for the disk to flush several files as one, and far below any limit on open files. */
const FILES_AT_ONCE = 16;

/** Works on several files at once. It rejects only when all work has ended, so that the caller can clear up. */
export async function forEachFile<Item>(items: readonly Item[], work: (item: Item) => Promise<unknown>): Promise<void> {
  const limit = pLimit(FILES_AT_ONCE);
  const results = await Promise.allSettled(items.map((item) => limit(work, item)));
  for (const result of results) if (result.status === 'rejected') throw result.reason;
}
