import { IdTable, missingObject, type ObjectStream } from '@kerf/git';
import { IntList, NONE } from '../int-list';
import { AlignedCopy } from './aligned-copy';

const DIRECTORY_MODE = /^0*4\d{4}$/;

/** One directory on the way to the packages, through the whole history. */
export class PathNode {
  /** The distinct trees that the directory has been. */
  readonly trees: IdTable;
  /** By the bytes of their names. */
  readonly children: Map<string, PathNode> = new Map();
  /** Reads this directory's trees. Needed only where it has children. */
  stream?: Pick<ObjectStream, 'requestFrom'>;

  /** Pairs: from this tree of the parent on, the directory is that tree. */
  private readonly changes: IntList = new IntList();
  private current: number = NONE;
  private seenIn: number = NONE;

  private treesRead = 0;
  private latest: AlignedCopy = new AlignedCopy();
  private previous: AlignedCopy = new AlignedCopy();
  /** Where each entry of the previous tree has its id, and the child that it is, if any. */
  private idStarts: number[] = [];
  private entryNodes: (PathNode | undefined)[] = [];

  constructor(
    private readonly idSize: number,
    readonly parent?: PathNode,
  ) {
    this.trees = new IdTable(idSize);
  }

  child(rawName: string): PathNode {
    let child = this.children.get(rawName);
    if (!child) this.children.set(rawName, (child = new PathNode(this.idSize, this)));
    return child;
  }

  /** Takes the content of the next of `trees`. */
  read(content: Buffer): void {
    const { latest: previous, previous: latest } = this;
    latest.set(content);
    this.latest = latest;
    this.previous = previous;
    if (latest.length !== previous.length || !this.readChangedIds()) this.readEntries(content);
    this.treesRead++;
  }

  /** For each of the parent's trees, this directory's tree in it. */
  treesByParentTree(): Int32Array {
    const table = new Int32Array(this.parent?.trees.size ?? 0).fill(NONE);
    const { items, length } = this.changes;
    for (let index = 0; index < length; index += 2) {
      const end = index + 2 < length ? items[index + 2]! : table.length;
      for (let parentTree = items[index]!; parentTree < end; parentTree++) table[parentTree] = items[index + 1]!;
    }
    return table;
  }

  /** Most trees differ from the one before in an id or two. False if anything else differs. */
  private readChangedIds(): boolean {
    const { latest, previous, idStarts, idSize } = this;
    let entry = 0;
    for (let position = latest.difference(previous, 0); position < latest.length;) {
      while (idStarts[entry]! + idSize <= position) entry++;
      if (position < idStarts[entry]!) return false;
      this.entryNodes[entry]?.becomeTreeAt(this.treesRead, latest.bytes, idStarts[entry]!);
      position = latest.difference(previous, idStarts[entry]! + idSize);
    }
    return true;
  }

  private readEntries(content: Buffer): void {
    const text = content.toString('latin1');
    this.idStarts = [];
    this.entryNodes = [];
    for (let start = 0; start < text.length;) {
      const space = text.indexOf(' ', start);
      const idStart = text.indexOf('\0', space) + 1;
      if (space < 0 || idStart === 0 || idStart + this.idSize > text.length) {
        throw missingObject(this.trees.hex(this.treesRead));
      }
      const isDirectory = text[start] === '4' || (text[start] === '0' && DIRECTORY_MODE.test(text.slice(start, space)));
      const child = isDirectory ? this.children.get(text.slice(space + 1, idStart - 1)) : undefined;
      if (child) {
        child.becomeTreeAt(this.treesRead, content, idStart);
        child.seenIn = this.treesRead;
      }
      this.idStarts.push(idStart);
      this.entryNodes.push(child);
      start = idStart + this.idSize;
    }
    for (const child of this.children.values()) if (child.seenIn !== this.treesRead) child.become(this.treesRead, NONE);
  }

  private becomeTreeAt(parentTree: number, content: Buffer, idStart: number): void {
    if (this.current !== NONE && this.trees.isAt(this.current, content, idStart)) return;
    const known = this.trees.size;
    const tree = this.trees.add(content, idStart);
    if (tree === known) this.stream?.requestFrom(this.trees, tree);
    this.become(parentTree, tree);
  }

  private become(parentTree: number, tree: number): void {
    if (tree === this.current) return;
    this.current = tree;
    this.changes.push(parentTree);
    this.changes.push(tree);
  }
}
