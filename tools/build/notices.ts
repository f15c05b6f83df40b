import { readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Metafile } from 'esbuild';
import { projectRoot } from '../project-root';
import { distDirectory } from './bundle';

async function noticeOf(directory: string): Promise<string> {
  const files = await readdir(join(projectRoot, directory));
  const licence = files.find((file) => /^licen[cs]e/i.test(file));
  if (!licence) throw new Error(`${directory} is inlined, but has no licence file.`);
  const text = await readFile(join(projectRoot, directory, licence), 'utf8');
  return `== ${directory.split('node_modules/').at(-1)}\n\n${text.trim()}\n`;
}

/** The bundle holds copies of other packages, whose licences ask for their notices to go with them. */
export async function writeNotices(metafile: Metafile): Promise<void> {
  const packageOf = (input: string): string | undefined => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input)?.[0];
  const directories = new Set(Object.keys(metafile.inputs).flatMap((input) => packageOf(input) ?? []));
  const notices = await Promise.all([...directories].sort().map(noticeOf));
  await writeFile(join(distDirectory, 'NOTICES.txt'), notices.join('\n'));
}
