import { join } from 'node:path';
import { lacks, readText, tempDirectory, writeFiles } from '@kerf/harness';
import { describe, expect, test, vi } from 'vitest';
import { throughPhp } from './executables';
import { runByLines } from './run-lines';

describe.skipIf(lacks('sh'))('a program that leaves a process behind', () => {
  async function leaveSleeper(asGroup: boolean) {
    const lines: string[] = [];
    const options = { cwd: tempDirectory(), env: process.env, asGroup };
    const script =
      '(trap "echo ended > ended; exit" TERM; : > ready; sleep 600 & echo $!; wait) & until [ -e ready ]; do :; done';
    const exitCode = await runByLines(['sh', '-c', `${script}; sleep 0.1; printf last; exit 3`], options, (line) =>
      lines.push(line),
    );
    return { exitCode, lines, cwd: options.cwd };
  }

  test('takes it along, if it runs as a group', async () => {
    const { exitCode, cwd } = await leaveSleeper(true);
    expect(exitCode).toBe(3);
    await vi.waitFor(() => expect(readText(cwd, 'ended')).toBe('ended\n'));
  });

  test('is not waited for, and its last line arrives', async () => {
    const { exitCode, lines } = await leaveSleeper(false);
    process.kill(Number(lines[0]));
    expect([exitCode, lines.at(-1)]).toEqual([3, 'last']);
  });
});

test('for Windows, a PHP program is given to php, and any other is left alone', () => {
  const bin = writeFiles(tempDirectory(), {
    phpunit: '#!/usr/bin/env php\n<?php',
    composer: '#!/bin/sh\nphp composer.phar',
    'composer.phar': '#!/usr/bin/env php\n',
    npm: '#!/bin/sh\n',
  });
  const line = (program: string) => throughPhp([program, 'a&b'], bin, { Path: bin });
  expect(line('phpunit')).toEqual(['php', join(bin, 'phpunit'), 'a&b']);
  expect(line('./phpunit')).toEqual(line('phpunit'));
  expect(line('composer')).toEqual(['php', join(bin, 'composer.phar'), 'a&b']);
  expect([line('npm'), line('git')]).toEqual([
    ['npm', 'a&b'],
    ['git', 'a&b'],
  ]);
});
