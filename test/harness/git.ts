import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { isolatedEnvironment } from './environment';
import { type Files, tempDirectory, writeFiles } from './files';

/** Runs git and returns its trimmed output. It blocks, so it cannot talk to a server in the test's own process. */
export function git(cwd: string, ...args: string[]): string {
  const env = isolatedEnvironment();
  return execFileSync('git', args, { cwd, env, encoding: 'utf8', stdio: 'pipe', maxBuffer: 1 << 28 }).trim();
}

/** Writes the files, commits everything and returns the commit's id. */
export function commit(repository: string, message: string, files: Files = {}): string {
  writeFiles(repository, files);
  git(repository, 'add', '--all');
  git(repository, 'commit', '--quiet', '--allow-empty', '--message', message);
  return git(repository, 'rev-parse', 'HEAD');
}

/** A repository on `main`; with `files`, they are its first commit. */
export function createRepository(files?: Files): string {
  const repository = tempDirectory();
  git(repository, 'init', '--quiet', '--template=');
  if (files) commit(repository, 'Start', files);
  return repository;
}

export function createBareRepository(path: string = tempDirectory()): string {
  mkdirSync(path, { recursive: true });
  git(path, 'init', '--quiet', '--bare', '--template=');
  return path;
}
