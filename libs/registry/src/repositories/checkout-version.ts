import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { versionOfBranch, versionOfTag } from '@kerf/constraint';
import type { Environment } from '@kerf/system';
import { runGit } from '../transport/git';

const LONG_LIVED_BRANCH = /^(master|main|latest|next|current|support|tip|trunk|default|develop|\d+\..+)$/;

/** The version of code that git says nothing about. */
export const UNKNOWN_BRANCH = 'dev-main';

/** The nearest directory with a `.git`. */
export function checkoutOf(directory: string): string | undefined {
  if (existsSync(join(directory, '.git'))) return directory;
  return dirname(directory) === directory ? undefined : checkoutOf(dirname(directory));
}

/** The lines that git prints; none if it fails or is not installed. */
export async function gitLines(directory: string, env: Environment, ...args: string[]): Promise<string[]> {
  const result = await runGit(directory, args, { env }).catch(() => undefined);
  return result?.exitCode === 0 ? result.stdout.toString().split('\n').filter(Boolean) : [];
}

async function nearestLongLivedBranch(directory: string, env: Environment): Promise<string | undefined> {
  const refs = await gitLines(directory, env, 'for-each-ref', '--format=%(refname)', 'refs/heads', 'refs/remotes');
  let nearest: { name: string; distance: number } | undefined;
  for (const ref of refs) {
    const name = ref.replace(/^refs\/(heads|remotes\/[^/]+)\//, '');
    if (!LONG_LIVED_BRANCH.test(name)) continue;
    const distance = Number((await gitLines(directory, env, 'rev-list', '--count', `${ref}..HEAD`))[0]);
    if (distance <= (nearest?.distance ?? Infinity)) nearest = { name, distance };
  }
  return nearest?.name;
}

/** The versions that a checkout stands for. A topic branch also stands for the branch that it left. */
export async function versionsOfCheckout(directory: string, env: Environment): Promise<string[]> {
  const [head] = await gitLines(directory, env, 'symbolic-ref', '--quiet', 'HEAD');
  const branch = head?.replace('refs/heads/', '');
  if (branch === undefined) {
    const tags = await gitLines(directory, env, 'tag', '--no-column', '--points-at', 'HEAD');
    const tagged = tags.map(versionOfTag).find(Boolean);
    if (tagged) return [tagged.text];
  }
  const own = branch ?? (await gitLines(directory, env, 'rev-parse', 'HEAD'))[0];
  if (own === undefined) return [UNKNOWN_BRANCH];
  const base = LONG_LIVED_BRANCH.test(own) ? undefined : await nearestLongLivedBranch(directory, env);
  return [own, base].flatMap((name) => (name && versionOfBranch(name)?.text) || []);
}
