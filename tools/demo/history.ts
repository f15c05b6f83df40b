import { cpSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Shell } from './shell';

const EXAMPLE = join(import.meta.dirname, 'example');

/** Builds the example monorepo commit by commit, with two merged branches. */
export function createHistory(shell: Shell): void {
  const commit = (message: string, ...paths: string[]): void => {
    for (const path of paths) cpSync(join(EXAMPLE, path), join(shell.cwd, path), { recursive: true });
    shell.git('add', '--all');
    shell.git('commit', '--message', message);
  };
  const onBranch = (branch: string, there: () => void, meanwhile: () => void): void => {
    shell.git('checkout', '-b', branch);
    there();
    shell.git('checkout', 'main');
    meanwhile();
    shell.git('merge', '--no-ff', '--message', `Merge branch '${branch}'`, branch);
    shell.git('branch', '--delete', branch);
  };
  mkdirSync(shell.cwd, { recursive: true });
  shell.git('init', '--initial-branch=main');
  commit('feat: add a clock and the mailer', 'packages/clock', 'packages/mailer/composer.json');
  onBranch(
    'http',
    () => commit('feat: add an HTTP client', 'packages/http'),
    () => commit('feat: add the bundle', 'packages/bundle'),
  );
  onBranch(
    'transport',
    () => commit('feat: choose a transport', 'packages/mailer/src'),
    () => commit('docs: describe the mailer', 'packages/mailer/README.md'),
  );
  cpSync(EXAMPLE, shell.cwd, { recursive: true });
}
