import { compareText, type KerfError } from '@kerf/diagnostics';
import {
  formatJson,
  type JsonFile,
  type JsonInput,
  type JsonPath,
  locateJson,
  parseJsonFile,
  valueAt,
} from '@kerf/manifest';
import { type Continuation, HISTORY_MODES, type HistoryMode } from '@kerf/split';
import { changeOf, type FileChange } from '@kerf/system';
import type { Monorepo, Package } from '@kerf/workspace';
import * as z from 'zod/mini';
import { errors } from '../errors';

export const ADOPTION_RECORD = 'kerf.adopted.json';
const VERSION_KEY = 'record-version';
const VERSION = 1;
/** A tie takes about 100 bytes, so this holds more than two million. */
const SIZE_LIMIT = 256 << 20;
const ABOUT = 'How `kerf adopt` found that each mirror continues. Commit this file.';

/** How one package goes on from what another tool published. */
export interface Adoption {
  /** Finds the entry in old commits, where the package had another name. */
  path: string;
  /** Overrides the config's. */
  history?: HistoryMode;
  continuation?: Continuation;
  /** The ids of published tags whose content is not the monorepo's, by name. */
  keptTags: ReadonlyMap<string, string>;
}

/** By package name. */
export type AdoptionRecord = ReadonlyMap<string, Adoption>;

export interface StoredAdoptions {
  adoptions: AdoptionRecord;
  bytes?: Buffer;
}

const id = z.string().check(z.regex(/^([0-9a-f]{40}|[0-9a-f]{64})$/));
const entry = z.strictObject({
  path: z.string(),
  history: z.optional(z.enum(HISTORY_MODES)),
  heads: z.optional(z.array(id)),
  'kept-tags': z.optional(z.record(z.string(), id)),
  ties: z.optional(z.record(id, id)),
});
const schema = z.object({ [VERSION_KEY]: z.literal(VERSION), packages: z.record(z.string(), entry) });

function invalid(source: JsonFile, at: JsonPath): KerfError {
  const version = valueAt(source.value, [VERSION_KEY]);
  const isNewer = typeof version === 'number' && version > VERSION;
  return errors.error('adoption-record-invalid', {
    message: isNewer
      ? `${ADOPTION_RECORD} was written by a newer kerf.`
      : `${ADOPTION_RECORD} is damaged at ${at.join('.') || 'its top'}.`,
    hint: isNewer ? 'Upgrade kerf.' : 'Restore it from git, or delete it and run `kerf adopt` again.',
    location: locateJson(source, at),
  });
}

function parseRecord(bytes: Buffer): AdoptionRecord {
  const source = parseJsonFile(bytes, ADOPTION_RECORD, { sizeLimit: SIZE_LIMIT });
  const result = z.safeParse(schema, source.value);
  if (!result.success) throw invalid(source, (result.error.issues[0]?.path ?? []) as JsonPath);
  return new Map(
    Object.entries(result.data.packages).map(([name, { path, history, heads = [], ties, 'kept-tags': kept = {} }]) => [
      name,
      { path, history, continuation: ties && { ties, heads }, keptTags: new Map(Object.entries(kept)) },
    ]),
  );
}

/** A push asks for the record several times, and it may be large. */
let lastRead: Required<StoredAdoptions> | undefined;

/** The record is read from where the config is, so it holds for every ref that is pushed. */
export async function readAdoptions({ source }: Monorepo): Promise<StoredAdoptions> {
  const [bytes] = await source.read([ADOPTION_RECORD]);
  if (!bytes) return { adoptions: new Map() };
  if (!lastRead?.bytes.equals(bytes)) lastRead = { bytes, adoptions: parseRecord(bytes) };
  return lastRead;
}

export function adoptionOf(adoptions: AdoptionRecord, { name, path }: Package): Adoption | undefined {
  return adoptions.get(name) ?? [...adoptions.values()].find((adoption) => adoption.path === path);
}

function sorted<Value>(entries: Iterable<[string, Value]>): Map<string, Value> {
  return new Map([...entries].sort(([a], [b]) => compareText(a, b)));
}

function entryOf({ path, history, continuation, keptTags }: Adoption): JsonInput {
  const fields = new Map<string, JsonInput>([['path', path]]);
  if (history) fields.set('history', history);
  if (keptTags.size > 0) fields.set('kept-tags', sorted(keptTags));
  if (continuation) {
    fields
      .set('heads', continuation.heads.toSorted(compareText))
      .set('ties', sorted(Object.entries(continuation.ties)));
  }
  return fields;
}

/** Undefined when there is nothing to record. */
function formatRecord(adoptions: AdoptionRecord): string | undefined {
  const needed = [...adoptions].filter(
    ([, { history, continuation, keptTags }]) => history ?? continuation ?? keptTags.size > 0,
  );
  const packages = sorted(needed.map(([name, adoption]) => [name, entryOf(adoption)]));
  const fields = new Map<string, JsonInput>([
    ['_readme', ABOUT],
    [VERSION_KEY, VERSION],
    ['packages', packages],
  ]);
  return packages.size > 0 ? formatJson(fields) : undefined;
}

/** A record that already says the same is left as it is saved. */
export function planRecord(stored: StoredAdoptions, next: AdoptionRecord): FileChange[] {
  const text = formatRecord(next);
  if (text === formatRecord(stored.adoptions)) return [];
  return changeOf(ADOPTION_RECORD, stored.bytes, text === undefined ? undefined : Buffer.from(text));
}
