import { bundle } from './bundle';

/** End-to-end tests run the built command, so it is built before every run. */
export async function setup(): Promise<void> {
  await bundle();
}
