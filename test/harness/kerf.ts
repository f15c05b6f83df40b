import { fileURLToPath } from 'node:url';
import { type Run, run, type RunSettings } from './programs';

export const kerfScript: string = fileURLToPath(new URL('../../dist/kerf.js', import.meta.url));

/** Runs the built command, as a user would. */
export function kerf(cwd: string, args: string[], settings?: RunSettings): Promise<Run> {
  return run(cwd, process.execPath, [kerfScript, ...args], settings);
}
