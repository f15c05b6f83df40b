import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import type { JsonObject } from '@kerf/manifest';
import type { Environment } from '@kerf/system';
import { asText } from '../json-values';

function userHome(env: Environment): string {
  return env['HOME'] || homedir();
}

export function expandHome(path: string, env: Environment): string {
  return path.replace(/^(~|\$HOME)(?=[/\\]|$)/, () => userHome(env));
}

/** Where Composer keeps the user's config.json and auth.json. */
export function composerHome(env: Environment): string {
  if (env['COMPOSER_HOME']) return resolve(env['COMPOSER_HOME']);
  if (process.platform === 'win32' && env['APPDATA']) return join(env['APPDATA'], 'Composer');
  const xdg = join(env['XDG_CONFIG_HOME'] || join(userHome(env), '.config'), 'composer');
  return existsSync(xdg) ? xdg : join(userHome(env), '.composer');
}

function defaultComposerCache(env: Environment): string {
  if (env['COMPOSER_HOME']) return join(composerHome(env), 'cache');
  if (process.platform === 'win32' && env['LOCALAPPDATA']) return join(env['LOCALAPPDATA'], 'Composer');
  if (process.platform === 'darwin') return join(userHome(env), 'Library', 'Caches', 'composer');
  return join(env['XDG_CACHE_HOME'] || join(userHome(env), '.cache'), 'composer');
}

/** Inside Composer's cache, so that a CI job which keeps that one keeps both. */
export function cacheDirectory(config: JsonObject, env: Environment, project: string): string {
  const configured = env['COMPOSER_CACHE_DIR'] || asText(config['cache-dir'])?.replace('{$home}', composerHome(env));
  return resolve(project, configured ? expandHome(configured, env) : defaultComposerCache(env), 'kerf');
}
