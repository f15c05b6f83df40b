import { KerfError } from '@kerf/diagnostics';
import { decodeText, type JsonValue, locateJson, parseJsonText, type TextFile } from '@kerf/manifest';
import { parseYaml } from '@kerf/workspace';
import { getNodeValue, type Node, type ParseError, parseTree } from 'jsonc-parser';
import type { Note } from '../note';
import type { ForeignFile } from './field';

/** Past this many broken lines, what is left of a file says too little. */
const MOST_BROKEN_LINES = 10;
const UNCLOSED_QUOTE = /^[\s-]*(?:[\w-]+:\s+)?(?:"[^"]*|'[^']*|\[[^\]]*)$/;
/** It stays, so that the lines below do not join the item before. */
const LIST_MARK = /^\s*-(?=\s+\S)/;

function noteOf(error: unknown): Note & { code: string } {
  if (!(error instanceof KerfError)) throw error;
  const [{ code, message, hint, location }] = error.diagnostics;
  return { code, message, hint, location };
}

/** A value with a fault inside it, such as a string that is cut off, counts as missing. */
function dropDamagedValues(node: Node, faults: readonly ParseError[]): void {
  const isDamaged = faults.some(({ offset, length }) => offset === node.offset && length === node.length);
  if (isDamaged && node.type === 'string' && node.parent?.children?.[0] !== node) Object.assign(node, { value: null });
  for (const child of node.children ?? []) dropDamagedValues(child, faults);
}

function salvageJson(source: TextFile, notes: Note[]): ForeignFile | undefined {
  const locate: ForeignFile['locate'] = (path) => locateJson(source, path);
  try {
    return { value: parseJsonText(source).value, locate };
  } catch (error) {
    const { code, ...note } = noteOf(error);
    notes.push(note);
    if (code === 'file-too-large') return undefined;
  }
  const faults: ParseError[] = [];
  try {
    const tree = parseTree(source.text, faults, { allowTrailingComma: true });
    if (tree) dropDamagedValues(tree, faults);
    return tree && { value: getNodeValue(tree) as JsonValue, locate };
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

/** Where tabs stand beside lines that are indented with spaces, an editor has put them in the place of four. */
function withoutTabs(lines: readonly string[]): string[] {
  const spaces = ' '.repeat(lines.some((line) => /^ +[^\s#]/.test(line)) ? 4 : 2);
  return lines.map((line) => line.replace(/^\s+/, (gap) => gap.replaceAll('\t', spaces)));
}

/** The parser notices an unclosed quote or bracket only some lines further on. */
function firstFault(error: unknown, lines: readonly string[], file: string): Note {
  const { message, hint, location } = noteOf(error);
  const unclosed = lines.slice(0, location?.line ?? 0).findLastIndex((line) => UNCLOSED_QUOTE.test(line));
  if (unclosed < 0) return { message, hint, location };
  return {
    message: `${file} is not valid YAML: a quote or bracket is not closed.`,
    hint: 'Close it.',
    location: { file, line: unclosed + 1 },
  };
}

/** Blanks one broken line after the other until the rest parses, so that every line keeps its number. */
function salvageYaml(source: TextFile, notes: Note[]): ForeignFile | undefined {
  let lines = source.text.split(/\r\n|\r|\n/);
  for (let attempt = 0; attempt < MOST_BROKEN_LINES; attempt++) {
    try {
      return parseYaml({ ...source, text: lines.join('\n') }) as ForeignFile;
    } catch (error) {
      const fault = firstFault(error, lines, source.file);
      notes.push(fault);
      const index = (fault.location?.line ?? 0) - 1;
      const broken = lines[index];
      if (!broken?.trim()) return undefined;
      if (/^ *\t/.test(broken)) lines = withoutTabs(lines);
      else lines[index] = LIST_MARK.exec(broken)?.[0] ?? '';
    }
  }
  return undefined;
}

/** Reads as much of a JSON or YAML file as can be trusted, and notes each fault with its line. */
export function salvage(bytes: Buffer, file: string, notes: Note[]): ForeignFile | undefined {
  const read = /\.json$/i.test(file) ? salvageJson : salvageYaml;
  try {
    return read(decodeText(bytes, file), notes);
  } catch (error) {
    const { code, message, hint, location } = noteOf(error);
    notes.push({ message, hint, location });
    // A legacy code page mostly shows in a comment, and leaves every ASCII line readable.
    const isLegacy = code === 'file-encoding' && location?.line !== undefined;
    return isLegacy
      ? read(decodeText(Buffer.from(bytes.toString().replaceAll('\uFFFD', '\x7f')), file), notes)
      : undefined;
  }
}
