import { styleText } from 'node:util';
import { redact } from '@kerf/diagnostics';

export type Style = 'bold' | 'dim' | 'red' | 'green' | 'yellow' | 'cyan';

function usesColor(stream: NodeJS.WriteStream): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (NO_COLOR) return false;
  return FORCE_COLOR ? !['0', 'false'].includes(FORCE_COLOR) : stream.isTTY && TERM !== 'dumb';
}

/** Styles text that is bound for `stream`, if that shows colour. */
export function paint(style: Style, text: string, stream: NodeJS.WriteStream = process.stdout): string {
  return usesColor(stream) ? styleText(style, text, { validateStream: false }) : text;
}

function print(stream: NodeJS.WriteStream, text: string): void {
  if (text !== '') stream.write(redact(text.endsWith('\n') ? text : `${text}\n`));
}

/** All output passes through this or `printMessage`, which mask secrets. */
export function printResult(text: string): void {
  print(process.stdout, text);
}

export function printMessage(text: string): void {
  print(process.stderr, text);
}
