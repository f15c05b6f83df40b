import { isJsonObject } from './json-values';
import { lineEndOf } from './text';
import type { JsonValue } from './types';

/** JSON to be written. A Map keeps integer-like keys in their order, which an object does not. */
export type JsonInput =
  | null
  | boolean
  | number
  | string
  | readonly JsonInput[]
  | ReadonlyMap<string, JsonInput>
  | { readonly [key: string]: JsonInput | undefined };

export interface JsonStyle {
  /** Undefined for a file that is all on one line. */
  lineEnd?: string;
  indent: string;
  colon: string;
}

const COMPOSER_STYLE: JsonStyle = { lineEnd: '\n', indent: '    ', colon: ': ' };
const LONGEST_INLINE_LIST = 80;

export function styleOf(text: string): JsonStyle {
  const colon = /^\s*\{\s*"(?:[^"\\]|\\.)*"([ \t]*:[ \t]*)/.exec(text)?.[1];
  if (colon === undefined) return { ...COMPOSER_STYLE, lineEnd: lineEndOf(text) };
  const indent = /[\r\n]([ \t]*)"/.exec(text)?.[1];
  return indent === undefined ? { indent: '', colon } : { lineEnd: lineEndOf(text), indent, colon };
}

export function inlineComma(style: JsonStyle): string {
  return style.colon.endsWith(' ') ? ', ' : ',';
}

/** Wraps formatted items in brackets, for a value whose own line begins with `margin`. */
export function enclose(brackets: '{}' | '[]', items: readonly string[], style: JsonStyle, margin: string): string {
  const [open = '', close = ''] = brackets;
  if (items.length === 0 || style.lineEnd === undefined) return open + items.join(inlineComma(style)) + close;
  const newLine = style.lineEnd + margin;
  return open + items.map((item) => newLine + style.indent + item).join(',') + newLine + close;
}

export function formatProperty(key: string, value: JsonInput, style: JsonStyle, margin: string): string {
  return JSON.stringify(key) + style.colon + formatValue(value, style, margin);
}

export function formatValue(value: JsonInput, style: JsonStyle, margin: string): string {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const inner = margin + style.indent;
  if (Array.isArray(value)) {
    const items = value.map((item: JsonInput) => formatValue(item, style, inner));
    const inline = `[${items.join(inlineComma(style))}]`;
    const fitsInline = inline.length <= LONGEST_INLINE_LIST && value.every((item) => typeof item !== 'object');
    return fitsInline ? inline : enclose('[]', items, style, margin);
  }
  const entries: [string, JsonInput | undefined][] = value instanceof Map ? [...value] : Object.entries(value);
  const properties = entries.flatMap(([key, item]) =>
    item === undefined ? [] : [formatProperty(key, item, style, inner)],
  );
  return enclose('{}', properties, style, margin);
}

/** A whole new file, indented as Composer does. */
export function formatJson(value: JsonInput): string {
  return `${formatValue(value, COMPOSER_STYLE, '')}\n`;
}

/** Plain JSON with the same meaning. */
export function toJsonValue(value: JsonInput): unknown {
  return JSON.parse(formatValue(value, { indent: '', colon: ':' }, ''));
}

/** Whether a parsed value says what `input` would write, in whatever order its keys stand. */
export function isSameValue(value: JsonValue | undefined, input: JsonInput): boolean {
  if (typeof input !== 'object' || input === null) return value === input;
  if (Array.isArray(input)) {
    const isAt = (item: JsonInput, index: number): boolean => isSameValue((value as JsonValue[])[index], item);
    return Array.isArray(value) && value.length === input.length && input.every(isAt);
  }
  if (!isJsonObject(value)) return false;
  let unmatched = Object.keys(value).length;
  const matches = (key: string, item: JsonInput | undefined): boolean =>
    item === undefined || (Object.hasOwn(value, key) && unmatched-- > 0 && isSameValue(value[key], item));
  const entries = input instanceof Map ? [...(input as Map<string, JsonInput>)] : Object.entries(input);
  return entries.every((entry) => matches(entry[0], entry[1])) && unmatched === 0;
}
