import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Environment } from '@kerf/system';
import { GitConfigManager } from 'isomorphic-git/managers';
import { showingOnly } from './files';

export async function valueInFile(file: string, key: string): Promise<string | undefined> {
  if (!existsSync(file)) return undefined;
  const config = await GitConfigManager.get({ fs: showingOnly(file), gitdir: '' });
  const value: unknown = await config.get(key);
  return value === undefined ? undefined : String(value);
}

/** From the repository's config or the user's. Includes are not followed. */
export async function configValue(commonDir: string, env: Environment, key: string): Promise<string | undefined> {
  const home = env['HOME'] ?? env['USERPROFILE'];
  const configHome = env['XDG_CONFIG_HOME'] || (home && join(home, '.config'));
  const usual = [home && join(home, '.gitconfig'), configHome && join(configHome, 'git', 'config')];
  for (const file of [join(commonDir, 'config'), ...(env['GIT_CONFIG_GLOBAL'] ? [env['GIT_CONFIG_GLOBAL']] : usual)]) {
    const value = file ? await valueInFile(file, key) : undefined;
    if (value !== undefined) return value;
  }
  return undefined;
}
