import {
  formatTree,
  missingObject,
  type PackWriter,
  parseTree,
  type Repository,
  toRawName,
  type TreeEntry,
} from '@kerf/git';

type Entry = Pick<TreeEntry, 'rawName' | 'mode' | 'id'>;

/** Directories to leave out, by the bytes of their names. `true` leaves out the whole. */
export type Exclusions = Map<string, Exclusions | true>;

const DIRECTORY = 0o040000;
const USUAL_MODES = { directory: DIRECTORY, symlink: 0o120000, submodule: 0o160000 } as const;

export function exclusionsOf(paths: readonly string[]): Exclusions {
  const top: Exclusions = new Map();
  for (const path of paths) {
    const names = toRawName(path).split('/');
    const last = names.pop() ?? '';
    let level: Exclusions | true = top;
    for (const name of names) {
      if (level === true) break;
      const below: Exclusions | true = level.get(name) ?? new Map();
      level.set(name, below);
      level = below;
    }
    if (level !== true) level.set(last, true);
  }
  return top;
}

/** A tree that is written anew gets today's modes, as it does from libgit2. */
function withUsualMode({ rawName, type, mode, id }: TreeEntry): Entry {
  return { rawName, id, mode: type === 'file' ? (mode & 0o100 ? 0o100755 : 0o100644) : USUAL_MODES[type] };
}

/** Two trees hold different things at `path`. */
export class Overlap extends Error {
  constructor(readonly path: string) {
    super(path);
  }
}

/** A tree of the repository by its id, or an unwritten one. */
export type Draft = string | DraftEntries;
type DraftEntries = (Omit<Entry, 'id'> & { id: Draft })[];

/** Makes trees out of others. Only the trees of a finished draft are written. */
export class TreeEditor {
  constructor(
    private readonly repository: Repository,
    private readonly pack: PackWriter,
  ) {}

  /** A directory that loses all its content goes too, since git keeps no empty ones. */
  async without(tree: string, exclusions: Exclusions): Promise<Draft> {
    if (exclusions.size === 0) return tree;
    const kept: DraftEntries = [];
    for (const entry of await this.read(tree)) {
      const below = entry.mode === DIRECTORY ? exclusions.get(entry.rawName) : undefined;
      if (below === true) continue;
      const id = below ? await this.without(entry.id, below) : entry.id;
      if (id.length > 0) kept.push({ ...entry, id });
    }
    return kept;
  }

  nest(tree: Draft, path: string): Draft {
    const names = path === '' ? [] : toRawName(path).split('/');
    return names.reduceRight<Draft>((id, rawName) => [{ rawName, mode: DIRECTORY, id }], tree);
  }

  async join(first: Draft, second: Draft, base = ''): Promise<Draft> {
    const [ours, theirs] = await Promise.all([this.entriesOf(first), this.entriesOf(second)]);
    const joined = new Map(ours.map((entry) => [entry.rawName, entry]));
    for (const entry of theirs) {
      const other = joined.get(entry.rawName) ?? entry;
      const path = base + entry.rawName;
      if (other.id === entry.id && other.mode === entry.mode) joined.set(entry.rawName, entry);
      else if (other.mode !== DIRECTORY || entry.mode !== DIRECTORY)
        throw new Overlap(Buffer.from(path, 'latin1').toString());
      else joined.set(entry.rawName, { ...entry, id: await this.join(other.id, entry.id, `${path}/`) });
    }
    return [...joined.values()].filter(({ id }) => !isHollow(id));
  }

  write(draft: Draft): string {
    if (typeof draft === 'string') return draft;
    const content = formatTree(draft.map((entry) => ({ ...entry, id: this.write(entry.id) })));
    return this.pack.ids.hex(this.pack.add('tree', content));
  }

  private async entriesOf(draft: Draft): Promise<DraftEntries> {
    return typeof draft === 'string' ? this.read(draft) : draft;
  }

  private async read(id: string): Promise<Entry[]> {
    const [tree] = await this.repository.readObjects([id]);
    if (!tree) throw missingObject(id);
    return parseTree(tree).map(withUsualMode);
  }
}

function isHollow(draft: Draft): boolean {
  return typeof draft !== 'string' && draft.every(({ id }) => isHollow(id));
}
