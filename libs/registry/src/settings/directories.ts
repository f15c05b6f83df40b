import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { asObject, asText, type JsonObject, type JsonValue } from '@kerf/manifest';
import { type Environment, resolveInside } from '@kerf/system';
import type { RegistryOptions } from '../types';

function userHome(env: Environment): string {
  return env['HOME'] || homedir();
}

/** Fills in a leading `~`, `$NAME` or `%NAME%`, as Composer does. A variable that is not set stays as written. */
export function expandHome(path: string, env: Environment): string {
  return path.replace(/^(?:~|\$\w+|%\w+%)(?=[/\\]|$)/, (start) => {
    const name = start === '~' ? 'HOME' : start.replace(/[$%]/g, '');
    return name === 'HOME' ? userHome(env) : env[name] || start;
  });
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

/**
 * Inside Composer's cache, so that a CI job which keeps that one keeps both. A project may name a place only within
 * itself: a manifest from elsewhere must not choose where files are written and pruned.
 */
export async function findCacheDirectory(
  { directory, env, config }: Pick<RegistryOptions, 'directory' | 'env' | 'config'>,
  userConfig: JsonObject,
): Promise<string> {
  const placeFor = (setting: JsonValue | undefined): string | undefined => {
    const written = asText(setting)?.replace('{$home}', composerHome(env));
    return written && resolve(directory, expandHome(written, env), 'kerf');
  };
  const ofProject = placeFor(asObject(config)['cache-dir']);
  return (
    placeFor(env['COMPOSER_CACHE_DIR']) ??
    (ofProject && (await resolveInside(directory, ofProject).catch(() => undefined))) ??
    placeFor(userConfig['cache-dir']) ??
    resolve(defaultComposerCache(env), 'kerf')
  );
}
