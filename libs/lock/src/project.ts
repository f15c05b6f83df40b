import { dirname } from 'node:path';
import { checkoutOf } from '@kerf/registry';
import { type Environment, pathBelow, realPath } from '@kerf/system';
import { findWorkspace, type OpenOptions, type Workspace } from '@kerf/workspace';
import { errors } from './errors';
import { openLonePackage } from './lone/open';
import type { LonePackage, Project } from './types';

function isPartOf({ root, packages }: Workspace, directory: string): boolean {
  const path = pathBelow(root, directory);
  return path === '' || packages.some((one) => one.path === path);
}

/** Only within a checkout: a composer.json above that belongs to something else. */
async function lonePackageAbove(directory: string, env: Environment): Promise<LonePackage | undefined> {
  if ((checkoutOf(directory) ?? directory) === directory) return undefined;
  const parent = dirname(directory);
  return (await openLonePackage(parent, env)) ?? lonePackageAbove(parent, env);
}

/**
 * The workspace that `cwd` lies in, or else the lone package there. A composer.json inside a workspace that is none of
 * its packages, such as an example application, is a lone package too.
 */
export async function openProject(options: OpenOptions): Promise<Project> {
  const cwd = realPath(options.cwd ?? '.');
  const env = options.env ?? process.env;
  const workspace = await findWorkspace(options);
  const isMeant = workspace && (options.configFile !== undefined || isPartOf(workspace, cwd));
  const lone = isMeant ? undefined : await openLonePackage(cwd, env);
  if (lone) return lone;
  if (workspace) return { kind: 'workspace', workspace };
  const above = await lonePackageAbove(cwd, env);
  if (above) return above;
  throw errors.error('project-not-found', {
    message: `${cwd} has no composer.json, and there is no kerf config in it or above it.`,
    hint: 'Run the command in a package or a monorepo, or write a config with `kerf init`.',
  });
}

export function requireLockEnabled(workspace: Workspace): void {
  if (workspace.config.lock) return;
  throw errors.error('lock-disabled', {
    message: 'The config has `lock: false`, so this workspace keeps no kerf.lock.',
    hint: 'Remove that line, then run `kerf lock`.',
    location: workspace.configFile.locate(['lock']),
  });
}
