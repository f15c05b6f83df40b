import { setTimeout } from 'node:timers/promises';
import { KerfError } from '@kerf/diagnostics';

const ATTEMPTS = 4;
const FIRST_PAUSE_MS = 200;
const LONGEST_PAUSE_MS = 60_000;

/** A failure that may be gone on the next attempt. `error` is what the user sees if it is not. */
export class PassingFault extends Error {
  constructor(
    readonly error: KerfError,
    readonly advice: { pauseMs?: number; attempts?: number } = {},
  ) {
    super(error.message);
  }

  /** Marks the errors of `work` as worth another attempt. */
  static around<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      throw error instanceof KerfError ? new PassingFault(error) : error;
    }
  }
}

export async function withRetries<Result>(attempt: () => Promise<Result>, signal: AbortSignal): Promise<Result> {
  for (let made = 1; ; made++) {
    try {
      return await attempt();
    } catch (fault) {
      if (!(fault instanceof PassingFault)) throw fault;
      const { attempts = ATTEMPTS, pauseMs = 0 } = fault.advice;
      if (made >= attempts || pauseMs > LONGEST_PAUSE_MS || signal.aborted) throw fault.error;
      // The random part keeps parallel requests from coming back all at once.
      const backOff = FIRST_PAUSE_MS * 2 ** (made - 1) * (1 + Math.random() / 2);
      await setTimeout(Math.max(pauseMs, backOff), undefined, { signal }).catch(() => Promise.reject(fault.error));
    }
  }
}
