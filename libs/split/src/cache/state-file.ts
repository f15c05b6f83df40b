import { readFile } from 'node:fs/promises';
import { endianness } from 'node:os';
import { crc32 } from 'node:zlib';
import type { WrittenPack } from '@kerf/git';
import { writeFileAtomically } from '@kerf/system';
import type { StoredHistory } from '../images/package-history';
import { fromPieces, toPieces } from './array-pieces';

/** The number changes with the layout of the state, and with any rule that decides an id. It fills whole words. */
const SIGNATURE = Buffer.from(`kerf split 2 ${endianness()}\n`);
const CHECKSUM_SIZE = 4;

/** Everything here follows from commit ids and specs alone, so it can be incomplete but never out of date. */
export interface State {
  commits: Buffer;
  firstParents: Int32Array;
  /** By the key of the spec. */
  packages: Map<string, StoredHistory>;
  /** Together they hold every object that was made for the packages. */
  packs: WrittenPack[];
}

/** Undefined if the file is missing, damaged or of another version. */
export async function readState(file: string): Promise<State | undefined> {
  try {
    const bytes = await readFile(file);
    const payload = bytes.subarray(SIGNATURE.length + CHECKSUM_SIZE);
    const isSound =
      bytes.subarray(0, SIGNATURE.length).equals(SIGNATURE) && bytes.readUInt32BE(SIGNATURE.length) === crc32(payload);
    const state = isSound ? (fromPieces(payload) as State) : undefined;
    return state?.packs.every(({ name }) => /^[0-9a-f]+$/.test(name)) ? state : undefined;
  } catch {
    return undefined;
  }
}

export async function writeState(file: string, state: State): Promise<void> {
  const pieces = toPieces(state);
  const checksum = Buffer.alloc(CHECKSUM_SIZE);
  checksum.writeUInt32BE(pieces.reduce((sum, piece) => crc32(piece, sum), 0));
  await writeFileAtomically(file, [SIGNATURE, checksum, ...pieces], { durable: false });
}
