import { mkdir, open, rename, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { compareText } from '@kerf/diagnostics';
import { fileError } from '@kerf/system';
import { GitRefManager } from 'isomorphic-git/managers';
import { errors } from '../errors';
import { isValidRefName } from '../revisions';
import type { Layout } from '../types';
import { fileSystem, readNote } from './files';

const LINK = 'ref: ';
const MOST_LINKS = 5;
/** Each linked worktree has these for itself. */
const OWN_TO_WORKTREE = /^[A-Z_]*HEAD$|^refs\/(bisect|worktree|rewritten)\//;

type PackedRefs = ReadonlyMap<string, string>;

/** Refs as files and in packed-refs. isomorphic-git does not know that worktrees share most of them. */
export class RefStore {
  constructor(private readonly layout: Layout) {}

  /** The ref that HEAD points to, unless it is detached. */
  headTarget(): string | undefined {
    const head = readNote(this.fileOf('HEAD'));
    return head?.startsWith(LINK) ? head.slice(LINK.length) : undefined;
  }

  /** Takes a short name too, and searches in git's order. */
  async resolve(name: string): Promise<string | undefined> {
    const packed = await this.packed();
    const namespaces = ['', 'refs/', 'refs/tags/', 'refs/heads/', 'refs/remotes/'];
    for (const candidate of [...namespaces.map((namespace) => namespace + name), `refs/remotes/${name}/HEAD`]) {
      let value = this.valueOf(candidate, packed);
      for (let links = 0; value?.startsWith(LINK) && links < MOST_LINKS; links++) {
        value = this.valueOf(value.slice(LINK.length), packed);
      }
      const id = /^[0-9a-f]{40}/.exec(value ?? '')?.[0];
      if (id) return id;
    }
    return undefined;
  }

  /** Sorted, and without symbolic refs. */
  async list(namespaces: readonly string[]): Promise<{ name: string; id: string }[]> {
    const packed = await this.packed();
    const all = await GitRefManager.listRefs({ fs: fileSystem, gitdir: this.layout.commonDir, filepath: 'refs' });
    const isAskedFor = (name: string): boolean =>
      namespaces.length === 0 || namespaces.some((namespace) => `${name}/`.startsWith(namespace.replace(/\/?$/, '/')));
    const names = all
      .map((name) => `refs/${name}`)
      .filter(isAskedFor)
      .sort(compareText);
    return names.flatMap((name) => {
      const id = this.valueOf(name, packed) ?? '';
      return /^[0-9a-f]{40}$/.test(id) ? [{ name, id }] : [];
    });
  }

  /** Takes git's own lock, which isomorphic-git's writer does not. */
  async update(name: string, id: string): Promise<void> {
    const clash = (await this.list([])).find(
      (ref) => ref.name.startsWith(`${name}/`) || name.startsWith(`${ref.name}/`),
    );
    if (clash || !isValidRefName(name)) {
      const message = `Cannot create ${name}: ${clash ? `${clash.name} exists` : 'it is not a valid name'}.`;
      throw errors.error('git-failed', { message, hint: 'Choose another name.' });
    }
    const file = this.fileOf(name);
    const lock = `${file}.lock`;
    try {
      await mkdir(dirname(file), { recursive: true });
      const handle = await open(lock, 'wx');
      await handle
        .writeFile(`${id}\n`)
        .finally(() => handle.close())
        .then(() => rename(lock, file))
        .catch(async (error: unknown) => {
          await rm(lock, { force: true });
          throw error;
        });
    } catch (error) {
      throw fileError('write', file, error);
    }
  }

  private packed(): Promise<PackedRefs> {
    return GitRefManager.packedRefs({ fs: fileSystem, gitdir: this.layout.commonDir });
  }

  private valueOf(name: string, packed: PackedRefs): string | undefined {
    if (!isValidRefName(name) && !/^[A-Z_]*HEAD$/.test(name)) return undefined;
    return readNote(this.fileOf(name)) ?? packed.get(name);
  }

  private fileOf(name: string): string {
    return join(OWN_TO_WORKTREE.test(name) ? this.layout.gitDir : this.layout.commonDir, name);
  }
}
