import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type Env, isolatedEnvironment } from './environment';

export interface Run {
  exitCode: number | null;
  stdout: string;
  stderr: string;
}

export interface RunSettings {
  /** Added to the isolated environment. */
  env?: Env;
  input?: string;
}

export function run(cwd: string, program: string, args: string[], settings: RunSettings = {}): Promise<Run> {
  return new Promise((resolve, reject) => {
    const child = spawn(program, args, { cwd, env: isolatedEnvironment(settings.env) });
    const output = { stdout: '', stderr: '' };
    child.stdout.setEncoding('utf8').on('data', (text: string) => (output.stdout += text));
    child.stderr.setEncoding('utf8').on('data', (text: string) => (output.stderr += text));
    child.stdin.on('error', () => undefined).end(settings.input);
    child.on('error', reject).on('close', (exitCode) => resolve({ exitCode, ...output }));
  });
}

/** Fails with the program's output unless it exited 0. */
export async function succeeds(running: Promise<Run>): Promise<Run> {
  const result = await running;
  if (result.exitCode !== 0) throw new Error(`Exit code ${result.exitCode}\n${result.stdout}\n${result.stderr}`);
  return result;
}

export function findProgram(name: string): string | undefined {
  const directories = [...(process.env['PATH'] ?? '').split(delimiter), '/usr/sbin'];
  return directories.map((directory) => join(directory, name)).find((path) => existsSync(path));
}

/** For `test.skipIf(lacks('composer'))`. Under `.ci/run` a missing program fails the file instead. */
export function lacks(...programs: string[]): boolean {
  const missing = programs.filter((name) => !findProgram(name));
  if (missing.length > 0 && process.env['TESTS_MAY_NOT_SKIP']) throw new Error(`Not installed: ${missing.join(', ')}`);
  return missing.length > 0;
}
