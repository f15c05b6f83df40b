import type { Readable } from 'node:stream';
import { type Environment, programNotFound, startProcess, stopProcess } from '@kerf/system';
import type { CommandLine } from './executables';

/** How long a process that the program has left behind may keep its output open. */
const LINGER_MS = 1000;

export type Stream = 'stdout' | 'stderr';
export type LineSink = (line: string, stream: Stream) => void;

interface LineOptions {
  cwd: string;
  env: Environment;
  /** Run it as a process group, so that all that it starts, such as a test server, ends with it or with Ctrl-C. */
  asGroup?: boolean;
}

function readLines(stream: Readable, onLine: (line: string) => void): void {
  let rest = '';
  stream.setEncoding('utf8').on('data', (text: string) => {
    const [first = '', ...others] = text.split('\n');
    const lines = [rest + first, ...others];
    rest = lines.pop() ?? '';
    for (const line of lines) onLine(line.replace(/\r$/, ''));
  });
  // Ahead of the listener that reports the child's end.
  stream.prependOnceListener('close', () => rest && onLine(rest));
}

/**
 * Runs a program and hands on its output in whole lines, so that a secret is never cut in two before it is masked.
 * Gives its exit code, or null if a signal ended it.
 */
export function runByLines(
  [program, ...args]: CommandLine,
  { cwd, env, asGroup = false }: LineOptions,
  onLine: LineSink,
): Promise<number | null> {
  return new Promise((resolve, reject) => {
    const child = startProcess(program, args, { cwd, env, detached: asGroup, stdio: ['ignore', 'pipe', 'pipe'] });
    const { stdout, stderr } = child;
    if (stdout) readLines(stdout, (line) => onLine(line, 'stdout'));
    if (stderr) readLines(stderr, (line) => onLine(line, 'stderr'));
    const stopReading = (): void => [stdout, stderr].forEach((stream) => stream?.destroy());
    child.once('error', (error) => reject(programNotFound(program, error)));
    child.once('exit', () => {
      stopProcess(child);
      // One more turn of the loop reads what is still in the pipes, however long this process was held up.
      setTimeout(() => setImmediate(stopReading), LINGER_MS).unref();
    });
    child.once('close', resolve);
  });
}
