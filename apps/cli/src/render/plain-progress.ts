import type { ProgressEvent, ProgressSink } from '@kerf/diagnostics';
import { formatLocation } from './diagnostics';
import { paint, printMessage } from './terminal';

function formatWarning({ message, location, hint }: Extract<ProgressEvent, { type: 'warning' }>): string {
  const place = location ? `${formatLocation(location)}: ` : '';
  return `${paint('yellow', 'warning', process.stderr)}: ${place}${message}${hint ? ` ${hint}` : ''}`;
}

/** One line for each finished task, note and warning. */
export function plainProgress(): ProgressSink {
  const titles = new Map<string, string>();
  return (event) => {
    if (event.type === 'task-start') titles.set(event.id, event.title);
    if (event.type === 'note') printMessage(event.message);
    if (event.type === 'warning') printMessage(formatWarning(event));
    if (event.type === 'task-end') {
      printMessage(`[${event.status}] ${titles.get(event.id) ?? event.id}${event.detail ? `: ${event.detail}` : ''}`);
    }
  };
}
