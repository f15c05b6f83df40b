import { StringDecoder } from 'node:string_decoder';
import { runProcess, type RunOptions, type RunResult } from '@kerf/system';

export type Stream = 'stdout' | 'stderr';
export type LineSink = (line: string, stream: Stream) => void;

/** Runs a program and hands on its output in whole lines, so that a secret is never cut in two before it is masked. */
export async function runByLines(
  [program, ...args]: readonly [string, ...string[]],
  options: RunOptions,
  onLine: LineSink,
): Promise<RunResult> {
  const streams = {
    stdout: { decoder: new StringDecoder(), rest: '' },
    stderr: { decoder: new StringDecoder(), rest: '' },
  };
  const onOutput = (chunk: Buffer, name: Stream): void => {
    const stream = streams[name];
    const [first = '', ...others] = stream.decoder.write(chunk).split('\n');
    const lines = [stream.rest + first, ...others];
    stream.rest = lines.pop() ?? '';
    for (const line of lines) onLine(line.replace(/\r$/, ''), name);
  };
  const result = await runProcess(program, args, { ...options, onOutput });
  for (const name of ['stdout', 'stderr'] as const) if (streams[name].rest) onLine(streams[name].rest, name);
  return result;
}
