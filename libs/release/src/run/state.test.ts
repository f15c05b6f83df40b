import { spawnSync } from 'node:child_process';
import { readdirSync, utimesSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { openRepository } from '@kerf/git';
import { createRepository, tempDirectory, writeFiles } from '@kerf/harness';
import { expect, test } from 'vitest';
import { readJournal } from './journal';
import { withRunLock } from './run-lock';

test('of several runs that start at once, one proceeds', async () => {
  const directory = tempDirectory();
  const runs = await Promise.allSettled([1, 2].map(() => withRunLock(directory, () => sleep(1000))));
  expect(runs.map((run) => (run.status === 'rejected' ? run.reason.code : 'ran')).sort()).toEqual([
    'ran',
    'release-running',
  ]);
  expect(readdirSync(directory)).toEqual([]);
});

test('the claim of a process that has ended is taken over', async () => {
  const { pid } = spawnSync(process.execPath, ['--version']);
  const directory = writeFiles(tempDirectory(), { [`run.${pid}.00.${encodeURIComponent(hostname())}`]: '' });
  expect(await withRunLock(directory, async (killedAt) => killedAt)).toBeTypeOf('number');
});

test('a claim from another machine holds until it has been silent for long', async () => {
  const directory = writeFiles(tempDirectory(), { 'run.1.00.elsewhere': '' });
  await expect(withRunLock(directory, async () => 'ran')).rejects.toThrow('process 1 on elsewhere');
  utimesSync(join(directory, 'run.1.00.elsewhere'), 0, 0);
  expect(await withRunLock(directory, async () => 'ran')).toBe('ran');
});

test.each([
  ['{"journal-version": 1, "st', 'is damaged'],
  ['{"journal-version": 1, "step": "edit"}', 'is damaged'],
  ['{"journal-version": 2}', 'a newer kerf'],
])('the journal %s is refused', async (text, cause) => {
  const cwd = writeFiles(createRepository(), { '.git/kerf-release/journal.json': text });
  await expect(readJournal(await openRepository({ cwd }))).rejects.toThrow(cause);
});
