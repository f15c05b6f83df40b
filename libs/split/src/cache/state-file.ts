import { readFile } from 'node:fs/promises';
import { endianness } from 'node:os';
import { deserialize, serialize } from 'node:v8';
import { crc32 } from 'node:zlib';
import type { WrittenPack } from '@kerf/git';
import { writeFileAtomically } from '@kerf/system';
import type { StoredHistory } from '../images/package-history';

/** The number changes with the layout of the state, and with any rule that decides an id. */
const SIGNATURE = Buffer.from(`kerf split 1 ${endianness()}\n`);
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
    const state = isSound ? (deserialize(payload) as State) : undefined;
    return state?.packs.every(({ name }) => /^[0-9a-f]+$/.test(name)) ? state : undefined;
  } catch {
    return undefined;
  }
}

export async function writeState(file: string, state: State): Promise<void> {
  const payload = serialize(state);
  const checksum = Buffer.alloc(CHECKSUM_SIZE);
  checksum.writeUInt32BE(crc32(payload));
  await writeFileAtomically(file, Buffer.concat([SIGNATURE, checksum, payload]), { durable: false });
}
