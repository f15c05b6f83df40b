import { createInterface } from 'node:readline';
import { errors } from './errors';

/** Asks a yes-or-no question on stderr. An input that ends with no answer is an error, so that CI never passes idly. */
export async function confirm(question: string): Promise<boolean> {
  const lines = createInterface({ input: process.stdin, terminal: false });
  process.stderr.write(`${question} [y/N] `);
  const answer = await lines[Symbol.asyncIterator]().next();
  lines.close();
  if (!process.stdin.isTTY || answer.done) process.stderr.write('\n');
  if (answer.done) {
    throw errors.error('confirmation-needed', {
      message: 'Nothing was written, because the question got no answer.',
      hint: 'Add --yes to go ahead without being asked.',
    });
  }
  return /^y(es)?$/i.test(answer.value.trim());
}
