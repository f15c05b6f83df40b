/** The pause in milliseconds that a `Retry-After` header asks for. It holds a number of seconds or a date. */
export function pauseAskedBy(retryAfter: string | undefined): number | undefined {
  if (retryAfter === undefined) return undefined;
  const pause = /^\d+$/.test(retryAfter) ? 1000 * Number(retryAfter) : Date.parse(retryAfter) - Date.now();
  return Number.isNaN(pause) ? undefined : pause;
}
