import { type OnRival, withClaim } from '@kerf/system';
import { errors } from '../errors';

/** Two runs that start together may both step back, so each tries again before it gives up. */
const ATTEMPTS = 4;

const giveUp: OnRival = (rival, attempt) => {
  if (attempt < ATTEMPTS) return;
  throw errors.error('release-running', {
    message: `Another kerf release is running here: process ${rival.pid} on ${rival.host}.`,
    hint: 'Wait for it to end. If it is gone, remove this file.',
    location: { file: rival.file },
  });
};

/** Runs `work` as the only release in `directory`. It is told when a run that was killed was last seen alive. */
export function withRunLock<Result>(
  directory: string,
  work: (killedAt: number | undefined) => Promise<Result>,
): Promise<Result> {
  return withClaim(directory, giveUp, work);
}
