import { statSync } from 'node:fs';
import { delimiter, dirname, resolve } from 'node:path';
import type { KerfError } from '@kerf/diagnostics';
import type { Environment } from '@kerf/system';
import { errors } from '../errors';

/** A program with the arguments that come before Composer's own. */
export type ComposerProgram = readonly [program: string, ...args: string[]];

const IS_WINDOWS = process.platform === 'win32';
/** Windows runs composer.bat only through a shell, so the archive beside it is taken. */
const COMPOSER_NAMES = IS_WINDOWS ? ['composer.phar', 'composer.exe'] : ['composer', 'composer.phar'];
const PHP_NAME = IS_WINDOWS ? 'php.exe' : 'php';

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function findOnPath(names: readonly string[], env: Environment): string | undefined {
  const directories = (env['PATH'] ?? env['Path'] ?? '').split(delimiter).filter(Boolean);
  return directories.flatMap((directory) => names.map((name) => resolve(directory, name))).find(isFile);
}

export function phpMissing(): KerfError {
  return errors.error('composer-missing', {
    message: 'Composer needs PHP, and there is no php on PATH.',
    hint: 'Install PHP (https://www.php.net/downloads). Only install, update and each need it.',
  });
}

function composerMissing(setting: string | undefined): KerfError {
  return errors.error('composer-missing', {
    message:
      setting === undefined
        ? 'Installing needs Composer, and there is none on PATH.'
        : `There is no Composer at ${setting}.`,
    hint: 'Get it from https://getcomposer.org/download/ and put it on PATH, or name it with --composer or KERF_COMPOSER. `kerf update --no-install` works without it.',
  });
}

/** `given` is a path from `cwd`, or a name on PATH. */
export function findComposer(given: string | undefined, cwd: string, env: Environment): ComposerProgram {
  const setting = given ?? (env['KERF_COMPOSER'] || undefined);
  const candidates =
    setting === undefined
      ? // Composer sets COMPOSER_BINARY for its scripts, one of which may be kerf.
        [findOnPath(COMPOSER_NAMES, env), env['COMPOSER_BINARY']]
      : [dirname(setting) === '.' ? findOnPath([setting], env) : undefined, resolve(cwd, setting)];
  const path = candidates.find((candidate) => candidate !== undefined && isFile(candidate));
  if (path === undefined) throw composerMissing(setting);
  if (!/\.ph(ar|p)$/i.test(path)) return [path];
  const php = findOnPath([PHP_NAME], env);
  if (php === undefined) throw phpMissing();
  return [php, path];
}

/** `env` with `directory` first on its PATH. */
export function withOnPath(env: Environment, directory: string): Environment {
  const name = Object.keys(env).find((key) => key.toUpperCase() === 'PATH') ?? 'PATH';
  return { ...env, [name]: [directory, env[name]].filter(Boolean).join(delimiter) };
}
