import type { Repository } from '@kerf/git';

/** Larger files, such as locks, differ in most commits and would only fill the memory. */
const LARGEST_KEPT = 64 * 1024;

/** Reads files by id in batches. One small file is always the same `Buffer`, so callers can cache by it. */
export class BlobReader {
  private readonly kept = new Map<string, Buffer>();

  constructor(private readonly repository: Repository) {}

  async read(ids: readonly (string | undefined)[]): Promise<(Buffer | undefined)[]> {
    const wanted = new Set(ids.filter((id): id is string => id !== undefined && !this.kept.has(id)));
    const fetched = new Map<string, Buffer>();
    for (const { id, content } of await this.repository.requireObjects([...wanted])) {
      fetched.set(id, content);
      if (content.length <= LARGEST_KEPT && !this.kept.has(id)) this.kept.set(id, content);
    }
    return ids.map((id) => (id === undefined ? undefined : (this.kept.get(id) ?? fetched.get(id))));
  }
}
