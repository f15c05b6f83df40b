import { constants } from 'node:os';
import { stopAllProcesses } from '@kerf/system';
import { runProgram } from './program';

for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
  process.once(signal, () => {
    stopAllProcesses();
    process.exit(128 + constants.signals[signal]);
  });
}

// A reader that leaves early, as in `kerf list | head`, must not interrupt work that is under way.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

// A terminal that nobody has sized, as under `docker run -t` in CI, reports no columns.
for (const stream of [process.stdout, process.stderr]) if (stream.isTTY) stream.columns ||= 80;

void runProgram(process.argv.slice(2)).then((exitCode) => {
  process.exitCode = exitCode;
  stopAllProcesses();
});
