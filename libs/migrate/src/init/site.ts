import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { findRepository, type Repository } from '@kerf/git';
import { type Environment, pathFrom } from '@kerf/system';
import {
  checkoutSource,
  CONFIG_NAMES,
  type FileSource,
  MANIFEST_NAME,
  type OpenOptions,
  workTreeSource,
} from '@kerf/workspace';
import { errors } from '../errors';
import { findManifests, likelyPackages } from '../survey/manifests';

/** A monorepo that has no config yet. */
export interface Site {
  /** Absolute. */
  root: string;
  repository?: Repository;
  /** From the top of the repository to `root`: empty, or ending in `/`. */
  rootPrefix: string;
  source: FileSource;
  env: Environment;
}

/** `top`, and each directory on the way from there to `bottom`. */
export function directoriesDown(top: string, bottom: string): string[] {
  const parts = pathFrom(top, bottom).split('/').filter(Boolean);
  return [top, ...parts.map((_, index) => join(top, ...parts.slice(0, index + 1)))];
}

async function siteAt(root: string, repository: Repository | undefined, env: Environment): Promise<Site> {
  const below = repository?.workTree ? pathFrom(repository.workTree, root) : '';
  const rootPrefix = below && `${below}/`;
  const source = repository ? await checkoutSource(repository, root, rootPrefix) : workTreeSource(root);
  return { root, repository, rootPrefix, source, env };
}

/**
 * The top of the repository, from wherever in it `init` runs. Only where the top has no composer.json is it a
 * directory on the way down that has one, with packages below.
 */
export async function findSite({ cwd = '.', configFile, env = process.env, gitBackend }: OpenOptions): Promise<Site> {
  const repository = await findRepository({ cwd, env, backend: gitBackend });
  if (!repository) return siteAt(cwd, undefined, env);
  const top = repository.workTree;
  if (!top) {
    throw errors.error('nothing-to-init', {
      message: `${repository.gitDir} is a bare repository, which has no place for a config.`,
      hint: 'Run `kerf init` in a clone that is not bare.',
    });
  }
  const downwards = directoriesDown(top, cwd);
  if (configFile) {
    const isFoundBySearch = CONFIG_NAMES.includes(basename(configFile)) && downwards.includes(dirname(configFile));
    return siteAt(isFoundBySearch ? dirname(configFile) : top, repository, env);
  }
  const outermost = downwards.find((directory) => existsSync(join(directory, MANIFEST_NAME))) ?? top;
  const site = await siteAt(outermost, repository, env);
  const isRoot = outermost === top || likelyPackages(await findManifests(site.source), []).length > 0;
  return isRoot ? site : siteAt(top, repository, env);
}
