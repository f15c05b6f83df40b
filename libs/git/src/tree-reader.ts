import { compareText } from '@kerf/diagnostics';
import { linksOf } from './objects/commit';
import { parseTree, toRawName, type TreeEntry } from './objects/tree';
import type { Repository } from './types';

/** A directory's entries by `rawName`, which for ASCII is the name. */
export type Directory = ReadonlyMap<string, TreeEntry>;

/** Reads trees by path, and parses each only once. Calls made together share their round trips to git. */
export class TreeReader {
  private readonly directories = new Map<string, Promise<Directory>>();

  constructor(private readonly repository: Repository) {}

  /** The entries of a tree, or of a commit's tree. */
  read(id: string): Promise<Directory> {
    let directory = this.directories.get(id);
    if (!directory) this.directories.set(id, (directory = this.load(id)));
    return directory;
  }

  /** The entry at a path below a commit or tree. */
  async entryAt(root: string, path: string): Promise<TreeEntry | undefined> {
    let directory: string | undefined = root;
    let entry: TreeEntry | undefined;
    for (const rawName of toRawName(path).split('/')) {
      if (directory === undefined) return undefined;
      entry = (await this.read(directory)).get(rawName);
      directory = entry?.type === 'directory' ? entry.id : undefined;
    }
    return entry;
  }

  /** The entries of the directory at a path below a commit or tree. The empty path is the root. */
  async list(root: string, path: string): Promise<TreeEntry[] | undefined> {
    const entry = path === '' ? { type: 'directory', id: root } : await this.entryAt(root, path);
    return entry?.type === 'directory' ? [...(await this.read(entry.id)).values()] : undefined;
  }

  /** The contents of files below a commit or tree; undefined where there is no regular file. */
  async readFiles(root: string, paths: readonly string[]): Promise<(Buffer | undefined)[]> {
    const entries = await Promise.all(paths.map((path) => this.entryAt(root, path)));
    const ids = entries.map((entry) => (entry?.type === 'file' ? entry.id : undefined));
    const blobs = await this.repository.requireObjects(ids.filter((id) => id !== undefined));
    const contents = new Map(blobs.map(({ id, content }) => [id, content]));
    return ids.map((id) => (id === undefined ? undefined : contents.get(id)));
  }

  private async load(id: string): Promise<Directory> {
    const [object] = await this.repository.requireObjects([id]);
    if (object?.type === 'commit') return this.read(linksOf(object).tree);
    return new Map(object?.type === 'tree' ? parseTree(object).map((entry) => [entry.rawName, entry]) : []);
  }
}

export interface PathChange {
  path: string;
  change: 'added' | 'removed' | 'modified';
}

type Side = string | undefined;

async function compare(trees: TreeReader, from: Side, to: Side, base: string): Promise<PathChange[]> {
  if (from === to) return [];
  const [before, after] = await Promise.all([from, to].map(async (id) => (id ? trees.read(id) : undefined)));
  const entries = new Map([...(before ?? []), ...(after ?? [])]);
  const changes = [...entries].map(async ([rawName, { name }]): Promise<PathChange[]> => {
    const sides = [before?.get(rawName), after?.get(rawName)];
    const [oldTree, newTree] = sides.map((side) => (side?.type === 'directory' ? side.id : undefined));
    const [oldFile, newFile] = sides.map((side) => (side?.type === 'directory' ? undefined : side));
    const below = await compare(trees, oldTree, newTree, `${base}${name}/`);
    if (oldFile?.id === newFile?.id && oldFile?.mode === newFile?.mode) return below;
    return [{ path: base + name, change: !oldFile ? 'added' : !newFile ? 'removed' : 'modified' }, ...below];
  });
  return (await Promise.all(changes)).flat();
}

/** The files that differ between two commits or trees, sorted by path. An undefined side is empty. */
export async function changedPaths(repository: Repository, from: Side, to: Side): Promise<PathChange[]> {
  const changes = await compare(new TreeReader(repository), from, to, '');
  return changes.sort((a, b) => compareText(a.path, b.path));
}
