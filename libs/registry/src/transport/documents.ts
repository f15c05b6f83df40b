import { readFileSync, statSync } from 'node:fs';
import type { KerfError } from '@kerf/diagnostics';
import { isJsonObject, type JsonObject } from '@kerf/manifest';
import { fileError, isMissingFile } from '@kerf/system';
import { errors } from '../errors';
import { localPathOf } from '../package-urls';
import type { Settings } from '../settings/settings';

export const METADATA_LIMIT_MIB = 128;
export const METADATA_LIMIT: number = METADATA_LIMIT_MIB * 1024 * 1024;

/** As in PHP, so Composer reads nothing deeper either. */
const MAX_NESTING = 512;

export interface DocumentRequest {
  /** A reply with none of these keys is some other JSON, such as an error report, and is refused. */
  requiredKeys?: readonly string[];
  /** A cached copy with this checksum is used without asking. */
  sha1?: string;
  /** Sent as a POST. */
  form?: string;
}

/** JSON objects by URL, from the disk or from the web. */
export interface Documents {
  /** Nothing if there is no such document. */
  read(url: URL, request?: DocumentRequest): Promise<JsonObject | undefined>;
  close(): Promise<void>;
}

/** Without the query, which may hold a token. */
export function showUrl(url: URL): string {
  return localPathOf(url.href) ?? `${url.protocol}//${url.host}${url.pathname}`;
}

export function badMetadata(url: URL, cause: string): KerfError {
  return errors.error('repository-metadata', {
    message: `${showUrl(url)} is not usable as Composer metadata: ${cause}.`,
    hint: "Check the repository's url, and that no proxy or login page answers in its place.",
  });
}

export function tooLarge(url: URL): KerfError {
  return badMetadata(url, `it is larger than the limit of ${METADATA_LIMIT_MIB} MiB`);
}

function nestsDeeper(json: object, levels: number): boolean {
  if (levels === 0) return true;
  const values: unknown[] = Array.isArray(json) ? json : Object.values(json);
  return values.some((value) => typeof value === 'object' && value !== null && nestsDeeper(value, levels - 1));
}

export function parseDocument(bytes: Buffer, url: URL, { requiredKeys }: DocumentRequest): JsonObject {
  const text = bytes.toString().replace(/^\uFEFF/, '');
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    throw badMetadata(url, /^\s*</.test(text) ? 'it is HTML, not JSON' : 'it is not JSON, or is cut short');
  }
  if (!isJsonObject(value)) throw badMetadata(url, 'it is not a JSON object');
  if (nestsDeeper(value, MAX_NESTING)) throw badMetadata(url, `it nests deeper than ${MAX_NESTING} levels`);
  if (requiredKeys && !requiredKeys.some((key) => key in value))
    throw badMetadata(url, `it has no "${requiredKeys[0]}"`);
  return value;
}

/** Synchronous, because handing hundreds of small files to the thread pool takes longer than reading them. */
function readLocal(url: URL, request: DocumentRequest): JsonObject | undefined {
  const path = showUrl(url);
  let bytes: Buffer | undefined;
  try {
    if (statSync(path).size <= METADATA_LIMIT) bytes = readFileSync(path);
  } catch (error) {
    if (isMissingFile(error)) return undefined;
    throw fileError('read', path, error);
  }
  if (!bytes) throw tooLarge(url);
  return parseDocument(bytes, url, request);
}

export function openDocuments(settings: Settings): Documents {
  let remote: Promise<Documents> | undefined;
  return {
    async read(url, request = {}) {
      if (url.protocol === 'file:') return readLocal(url, request);
      remote ??= import('./remote-documents').then(({ openRemoteDocuments }) => openRemoteDocuments(settings));
      return (await remote).read(url, request);
    },
    close: async () => (await remote?.catch(() => undefined))?.close(),
  };
}
