import { resolve } from 'node:path';
import { registerSecret } from '@kerf/diagnostics';
import { errors } from './errors';
import type { Monorepo, Package } from './types';

const SECRET_NAME = /TOKEN|SECRET|PASS|KEY|CREDENTIAL|AUTH|(^|_)PAT$/i;

export function expandVariables(remote: string, valueOf: (name: string) => string): string {
  return remote.replace(/\$\{([^{}]*)\}/g, (_, name: string) => valueOf(name));
}

/** As git tells them apart: a colon before the first slash makes a URL or an SSH address, but for a Windows drive. */
export function isLocalRemote(remote: string): boolean {
  return !/^[^/\\]+:/.test(remote) || /^[a-z]:[\\/]/i.test(remote);
}

/** One of a package's `remotes`, ready for git: variables filled in, and a local path made absolute. */
export function resolveRemote(monorepo: Monorepo, owner: Pick<Package, 'name'>, remote: string): string {
  const url = expandVariables(remote, (name) => {
    const value = monorepo.env[name];
    if (!value) {
      const index = monorepo.config.packages.findIndex((rule) => rule.remote?.join().includes(`\${${name}}`));
      throw errors.error('remote-variable-unset', {
        message: `The remote of ${owner.name}, ${remote}, uses the variable ${name}, which is unset or empty.`,
        hint: `Set ${name} in the environment.`,
        location: monorepo.configFile.locate(
          index < 0 ? ['feature-packages', 'remote'] : ['packages', index, 'remote'],
        ),
      });
    }
    if (SECRET_NAME.test(name)) registerSecret(value);
    return value;
  });
  return isLocalRemote(url) ? resolve(monorepo.root, url) : url;
}
