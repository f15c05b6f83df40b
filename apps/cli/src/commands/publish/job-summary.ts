import { appendFile } from 'node:fs/promises';
import { messageOf, redact } from '@kerf/diagnostics';
import type { CommandContext } from '../../command';

/** Names and remotes stay text in Markdown. */
function escape(text: string): string {
  return redact(text)
    .replace(/[\\`*_[\]<>|&~$]/g, '\\$&')
    .replace(/\s+/g, ' ');
}

/** On GitHub Actions, adds a table to the job's summary. Failing to do so does not fail a push that has happened. */
export async function addJobSummary(
  { env, progress }: CommandContext,
  headline: string,
  header: readonly string[],
  rows: readonly (readonly string[])[],
): Promise<void> {
  const file = env['GITHUB_STEP_SUMMARY'];
  if (!file) return;
  const table = [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.map(escape).join(' | ')} |`);
  const lines = [`### kerf: ${escape(headline)}`, '', ...(rows.length > 0 ? [...table, ''] : []), ''];
  await appendFile(file, lines.join('\n')).catch((error: unknown) =>
    progress({ type: 'warning', message: `The job summary was not written: ${messageOf(error)}` }),
  );
}
