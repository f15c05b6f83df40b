import { isDeepStrictEqual } from 'node:util';
import { type Diagnostic, type KerfError, type SourceLocation, throwIfAny } from '@kerf/diagnostics';
import { getNodeValue, type Node, parseTree, printParseErrorCode, visit } from 'jsonc-parser';
import { errors } from './errors';
import { decodeText, locationAt, type TextFile } from './text';
import type { JsonObject, JsonValue } from './types';

/** PHP's own limit, so nothing that Composer reads is refused. */
const NESTING_LIMIT = 512;
const MOST_REPEATS = 10;

export type JsonPath = readonly (string | number)[];
export type JsonNode = Node;

export interface JsonFile extends TextFile {
  value: JsonValue;
  /** Keys that stand twice with different values, where that is allowed. */
  repeatedKeys?: readonly Diagnostic[];
}

export interface JsonOptions {
  sizeLimit?: number;
  /** Take the last of two equal keys, as PHP does. For files that Composer reads too. */
  allowDuplicateKeys?: boolean;
}

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The value at `path`, never one that an object merely inherits. */
export function valueAt(value: JsonValue | undefined, path: JsonPath): JsonValue | undefined {
  return path.reduce(
    (parent, key) =>
      typeof parent === 'object' && parent !== null && Object.hasOwn(parent, key)
        ? (parent as JsonObject)[key]
        : undefined,
    value,
  );
}

/** The syntax tree of valid JSON, which keeps positions and the order of integer-like keys. */
export function jsonTree(text: string): JsonNode {
  const root = parseTree(text);
  if (!root) throw new Error('jsonTree needs valid JSON.');
  return root;
}

export function keyOf(property: JsonNode): string {
  return property.children?.[0]?.value as string;
}

/** Of two equal keys the last counts, as in PHP. */
export function childNode(parent: JsonNode, key: string | number): JsonNode | undefined {
  if (parent.type === 'array') return parent.children?.[Number(key)];
  if (parent.type !== 'object') return undefined;
  return parent.children?.findLast((property) => keyOf(property) === String(key))?.children?.[1];
}

/** Where `path` stands in the file, or as much of it as exists. */
export function locateJson({ file, text }: Pick<TextFile, 'file' | 'text'>, path: JsonPath): SourceLocation {
  let node = jsonTree(text);
  for (const key of path) {
    const child = childNode(node, key);
    if (!child) break;
    node = child;
  }
  return locationAt(file, text, node.parent?.type === 'property' ? node.parent.offset : node.offset);
}

function tooDeep(file: string): KerfError {
  const message = `${file} is nested more than ${NESTING_LIMIT} levels deep.`;
  return errors.error('file-too-large', { message, hint: 'Flatten the file.', location: { file } });
}

function describeSyntaxFault(text: string, offset: number, code: string): { cause: string; hint: string } {
  const rest = text.slice(offset);
  if (text.trim() === '') return { cause: 'it is empty', hint: 'Restore the file, or write {} in it.' };
  if (/^(<{7}|={7}|>{7})/.test(rest)) return { cause: 'it holds a merge conflict', hint: 'Resolve the conflict.' };
  if (rest.trim() === '') return { cause: 'it ends too early', hint: 'Close the open brackets, or restore the file.' };
  if (/^\/[/*]/.test(rest)) return { cause: 'it holds a comment', hint: 'Remove the comment.' };
  if (/^['‘’“”]/.test(rest)) return { cause: `${rest[0]} is not a JSON quote`, hint: 'Use straight double quotes.' };
  if (/^[}\]]/.test(rest) && text.slice(0, offset).trimEnd().endsWith(',')) {
    return { cause: 'a comma stands before a closing bracket', hint: 'Remove that comma.' };
  }
  return { cause: code.replace(/\B[A-Z]/g, ' $&').toLowerCase(), hint: 'Correct the JSON at that place.' };
}

function syntaxError({ file, text }: TextFile): KerfError {
  let depth = 0;
  const enter = (): void => {
    if (++depth > NESTING_LIMIT) throw tooDeep(file);
  };
  const leave = (): void => void depth--;
  const errorAt = (offset: number, code: string): KerfError => {
    const { cause, hint } = describeSyntaxFault(text, offset, code);
    const location = locationAt(file, text, offset);
    return errors.error('json-syntax', { message: `${file} is not valid JSON: ${cause}.`, hint, location });
  };
  const visitor = { onObjectBegin: enter, onArrayBegin: enter, onObjectEnd: leave, onArrayEnd: leave };
  visit(
    text,
    {
      ...visitor,
      onError: (code, offset) => {
        throw errorAt(offset, printParseErrorCode(code));
      },
    },
    { disallowComments: true },
  );
  return errorAt(0, 'InvalidSymbol');
}

function countKeys(value: JsonValue | undefined, depth: number, file: string): number {
  if (typeof value !== 'object' || value === null) return 0;
  if (depth > NESTING_LIMIT) throw tooDeep(file);
  const children = Object.values(value);
  let keys = Array.isArray(value) ? 0 : children.length;
  for (const child of children) keys += countKeys(child, depth + 1, file);
  return keys;
}

function findRepeatedKeys(source: TextFile): Diagnostic[] {
  const faults: Diagnostic[] = [];
  const search = (node: JsonNode, depth: number): void => {
    if (depth > 2 * NESTING_LIMIT) throw tooDeep(source.file);
    const seen = new Map<string, JsonNode>();
    for (const child of node.children ?? []) {
      search(child, depth + 1);
      const value = child.type === 'property' ? child.children?.[1] : undefined;
      if (!value || faults.length >= MOST_REPEATS) continue;
      const earlier = seen.get(keyOf(child));
      seen.set(keyOf(child), value);
      if (!earlier || isDeepStrictEqual(getNodeValue(earlier), getNodeValue(value))) continue;
      const firstLine = locationAt(source.file, source.text, earlier.offset).line;
      faults.push(
        errors.diagnostic('json-duplicate-key', {
          message: `"${keyOf(child)}" stands twice with different values; the first is on line ${firstLine}.`,
          hint: 'Join the two, or remove one.',
          location: locationAt(source.file, source.text, child.offset),
        }),
      );
    }
  };
  search(jsonTree(source.text), 1);
  return faults;
}

export function parseJsonText(source: TextFile, options: JsonOptions = {}): JsonFile {
  let value: JsonValue;
  try {
    value = JSON.parse(source.text) as JsonValue;
  } catch {
    throw syntaxError(source);
  }
  const keys = countKeys(value, 1, source.file);
  // The slow parser is needed only when the text seems to have more keys than the value.
  const mayRepeatKeys = (source.text.match(/"\s*:/g)?.length ?? 0) > keys;
  const repeatedKeys = mayRepeatKeys ? findRepeatedKeys(source) : [];
  if (!options.allowDuplicateKeys) throwIfAny(repeatedKeys);
  return { ...source, value, repeatedKeys };
}

export function parseJsonFile(bytes: Buffer, file: string, options: JsonOptions = {}): JsonFile {
  return parseJsonText(decodeText(bytes, file, options.sizeLimit), options);
}
