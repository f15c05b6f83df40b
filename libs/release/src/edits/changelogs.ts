import { decodeText, encodeText } from '@kerf/manifest';
import type { FileChange } from '@kerf/system';
import { type FileSource, joinPath } from '@kerf/workspace';
import { addToChangelog, type ChangelogEntry } from './changelog-text';

const NAME = 'CHANGELOG.md';

/** Adds each entry to the changelog in its directory. One that is a symlink is shared, and is left to the user. */
export async function planChangelogs(
  source: FileSource,
  entries: readonly { directory: string; entry: ChangelogEntry }[],
): Promise<FileChange[]> {
  const listings = await source.list(entries.map(({ directory }) => directory));
  const files = entries.flatMap(({ directory, entry }, index) => {
    const found = listings[index]?.find(({ name }) => name.toLowerCase() === NAME.toLowerCase());
    return found && found.type !== 'file' ? [] : [{ path: joinPath(directory, found?.name ?? NAME), entry }];
  });
  const contents = await source.read(files.map(({ path }) => path));
  return files.map(({ path, entry }, index) => {
    const before = contents[index];
    const old = before && decodeText(before, path);
    return { path, before, after: encodeText(addToChangelog(old?.text ?? '', entry), old?.form) };
  });
}
