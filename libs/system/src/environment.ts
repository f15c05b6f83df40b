import type { Environment } from './process';

/** A switch is on unless it is unset, empty or `0`, as Composer reads its own. */
export function isSwitchedOn(env: Environment, name: string): boolean {
  return !['', '0', undefined].includes(env[name]);
}
