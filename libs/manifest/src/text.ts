import { isUtf8 } from 'node:buffer';
import type { SourceLocation } from '@kerf/diagnostics';
import { errors } from './errors';

const MEBIBYTE = 1024 * 1024;
export const DEFAULT_SIZE_LIMIT: number = 8 * MEBIBYTE;
/** For locks, and for any file before it is read. */
export const LARGEST_SIZE_LIMIT: number = 128 * MEBIBYTE;
const BOM = '\uFEFF';

/** How a file was saved, so that an edit can save it the same way. */
export interface TextForm {
  encoding: 'utf8' | 'utf16le' | 'utf16be';
  bom: boolean;
}

export interface TextFile {
  /** As shown in errors. */
  file: string;
  /** Without the byte-order mark; line ends are untouched. */
  text: string;
  form: TextForm;
}

export const PLAIN_TEXT: TextForm = { encoding: 'utf8', bom: false };

/** Without a mark, UTF-16 shows by the zero byte of its first character, which is ASCII in every format read here. */
function encodingOf([first, second]: Buffer): TextForm['encoding'] {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf16be';
  return 'utf8';
}

export function locationAt(file: string, text: string, offset: number): SourceLocation {
  const lines = text.slice(0, offset).split(/\r\n|\r|\n/);
  return { file, line: lines.length, column: (lines.at(-1)?.length ?? 0) + 1 };
}

function decodeAs(encoding: TextForm['encoding'], bytes: Buffer, file: string): string {
  const hint = 'Save the file as UTF-8.';
  if (encoding === 'utf8') {
    const text = bytes.toString();
    if (isUtf8(bytes)) return text;
    const message = `${file} is not UTF-8; it may have been saved in a legacy code page.`;
    throw errors.error('file-encoding', { message, hint, location: locationAt(file, text, text.indexOf('\uFFFD')) });
  }
  const littleEndian = encoding === 'utf16le' || bytes.length % 2 !== 0 ? bytes : Buffer.from(bytes).swap16();
  const text = littleEndian.toString('utf16le');
  if (bytes.length % 2 === 0 && !text.includes('\0')) return text;
  throw errors.error('file-encoding', { message: `${file} is not text in UTF-8 or UTF-16.`, hint, location: { file } });
}

export function refuseLargeFile(file: string, size: number, sizeLimit: number = DEFAULT_SIZE_LIMIT): void {
  if (size <= sizeLimit) return;
  throw errors.error('file-too-large', {
    message: `${file} is larger than the limit of ${Math.round(sizeLimit / MEBIBYTE)} MiB.`,
    hint: 'Check that it is the file you meant, and restore it if something overwrote it.',
    location: { file },
  });
}

/** The one place where a user's file becomes text. */
export function decodeText(bytes: Buffer, file: string, sizeLimit?: number): TextFile {
  refuseLargeFile(file, bytes.length, sizeLimit);
  const encoding = encodingOf(bytes);
  const text = decodeAs(encoding, bytes, file);
  const bom = text.startsWith(BOM);
  return { file, text: bom ? text.slice(1) : text, form: { encoding, bom } };
}

export function encodeText(text: string, form: TextForm = PLAIN_TEXT): Buffer {
  const bytes = Buffer.from(form.bom ? BOM + text : text, form.encoding === 'utf8' ? 'utf8' : 'utf16le');
  return form.encoding === 'utf16be' ? bytes.swap16() : bytes;
}

export function lineEndOf(text: string): string {
  return /\r\n|\r|\n/.exec(text)?.[0] ?? '\n';
}

/** Whether two files say the same, whatever their encoding and line ends: git may have converted either. */
export function isSameText(a: string, b: string): boolean {
  const plain = (text: string): string => text.replaceAll('\r\n', '\n').trimEnd();
  return a === b || plain(a) === plain(b);
}
