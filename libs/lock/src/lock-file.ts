import { KerfError } from '@kerf/diagnostics';
import {
  decodeText,
  encodeText,
  type JsonObject,
  type JsonValue,
  lineEndOf,
  parseJsonText,
  PLAIN_TEXT,
  type TextFile,
} from '@kerf/manifest';
import type { FileChange } from '@kerf/system';
import { isSameJson } from './json';

const SIZE_LIMIT = 128 * 1024 * 1024;
const DEFAULT_INDENT = '    ';

function ourSideOf(text: string): string {
  let isOurs = true;
  // Other lines are blanked, not dropped, so that a syntax error still names its line.
  const keep = (line: string): string => {
    const marker = /^([<|=>])\1{6}/.exec(line)?.[1];
    if (marker) isOurs = marker === '<' || marker === '>';
    return isOurs && !marker ? line : '';
  };
  return text.split('\n').map(keep).join('\n');
}

/** Of a file with a merge conflict it reads our side, which is a good start for resolving again. */
export function parseLockFile(bytes: Buffer, file: string): { json: JsonValue; hasConflict: boolean } {
  const source = decodeText(bytes, file, SIZE_LIMIT);
  const hasConflict = source.text.includes('\n=======');
  try {
    return {
      json: parseJsonText(hasConflict ? { ...source, text: ourSideOf(source.text) } : source).value,
      hasConflict,
    };
  } catch (error) {
    if (!(error instanceof KerfError)) throw error;
    const hint = `Restore ${file} from git, or run \`kerf update\` to resolve afresh.`;
    throw new KerfError([{ ...error.diagnostics[0], hint }]);
  }
}

/** For a lock that is about to be replaced as a whole. One in a later format is still refused. */
export function unlessBroken<Lock>(read: () => Lock): Lock | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof KerfError && error.code !== 'lock-too-new') return undefined;
    throw error;
  }
}

function saysTheSame(present: string, text: string): boolean {
  try {
    return present === text || isSameJson(JSON.parse(present) as JsonValue, JSON.parse(text) as JsonValue);
  } catch {
    return false;
  }
}

/** Composer reads only UTF-8 without a byte-order mark. */
export function isReadableByComposer(bytes: Buffer): boolean {
  return bytes[0] !== undefined && bytes[0] > 0 && bytes[0] < 0x80 && bytes[1] !== 0;
}

/**
 * The edit that makes a file hold `json`, in the form that the file has. None if it says that already, whatever git or
 * an editor has done to it.
 */
export function lockChange(
  path: string,
  before: Buffer | undefined,
  json: JsonObject,
  reader: 'kerf' | 'composer',
): FileChange[] {
  const present: TextFile | undefined = before && unlessBroken(() => decodeText(before, path, SIZE_LIMIT));
  const indent = /^\{\r?\n([ \t]+)"/.exec(present?.text ?? '')?.[1] ?? DEFAULT_INDENT;
  const text = `${JSON.stringify(json, null, indent)}\n`.replaceAll('\n', lineEndOf(present?.text ?? ''));
  const keepsEncoding = reader === 'kerf' || (before !== undefined && isReadableByComposer(before));
  if (present && keepsEncoding && saysTheSame(present.text, text)) return [];
  return [{ path, before, after: encodeText(text, keepsEncoding ? present?.form : PLAIN_TEXT) }];
}
