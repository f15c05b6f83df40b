import { existsSync } from 'node:fs';
import { readdir, readFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { messageOf } from '@kerf/diagnostics';
import { GitIndexManager } from 'isomorphic-git/managers';
import { needsSystemGit } from '../errors';
import { typeOfMode } from '../objects/tree';
import type { IndexEntry, Repository } from '../types';
import { showingOnly } from './files';

interface ParsedEntry {
  path: string;
  oid: string;
  mode: number;
  flags: { stage: number; intentToAdd?: boolean };
}

/** isomorphic-git would read a split index without the entries of its shared part. */
async function isSplit(gitDir: string, index: Buffer): Promise<boolean> {
  const sharedParts = (await readdir(gitDir)).flatMap((name) => /^sharedindex\.([0-9a-f]{40})$/.exec(name)?.[1] ?? []);
  return sharedParts.some((id) => index.includes(id, 0, 'hex'));
}

export async function readIndex({ cwd, env, gitDir }: Repository): Promise<IndexEntry[]> {
  // `git commit -a` and `git commit PATH` show their hooks another index.
  const file = resolve(cwd, env['GIT_INDEX_FILE'] || join(gitDir, 'index'));
  if (!existsSync(file)) return [];
  if (await isSplit(gitDir, await readFile(file))) throw needsSystemGit('read a split index');
  let entries: ParsedEntry[];
  try {
    const place = { fs: showingOnly(file), gitdir: gitDir, cache: {} };
    entries = (await GitIndexManager.acquire(place, (index) => index.entries)) as ParsedEntry[];
  } catch (error) {
    // The managers' bundle has error classes of its own, so `instanceof` cannot tell.
    const cause = (error as { data?: { message?: string } }).data?.message ?? messageOf(error);
    throw needsSystemGit(`read this index (${cause})`);
  }
  if (entries.some(({ mode }) => typeOfMode(mode) === 'directory')) throw needsSystemGit('read a sparse index');
  return entries
    .filter(({ flags }) => !flags.intentToAdd)
    .map(({ path, oid, mode, flags }) => ({ path, id: oid, mode, conflicted: flags.stage !== 0 }));
}
