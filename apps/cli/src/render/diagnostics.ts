import type { Diagnostic, SourceLocation } from '@kerf/diagnostics';
import { paint, printMessage } from './terminal';

export function formatLocation({ file, line, column }: SourceLocation): string {
  return [file, line, line && column].filter(Boolean).join(':');
}

function formatDiagnostic({ code, message, location, details = [], hint }: Diagnostic): string {
  return [
    `${paint('red', `error[${code}]`, process.stderr)}: ${message}`,
    ...(location ? [`  at ${formatLocation(location)}`] : []),
    ...details.map((line) => `  ${line}`),
    `  ${paint('cyan', 'next', process.stderr)}: ${hint}`,
  ].join('\n');
}

export function printDiagnostics(diagnostics: readonly Diagnostic[]): void {
  printMessage(diagnostics.map(formatDiagnostic).join('\n\n'));
}
