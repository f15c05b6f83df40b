// npm's `prepare` step: builds dist/ for a pack, or for an install from a git URL.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = realpathSync(fileURLToPath(new URL('..', import.meta.url)));
const isTemporaryClone = basename(root).startsWith('git-clone');

/**
 * With `-g`, npm links its temporary clone into the global directory, unpacks through that link, and deletes the clone.
 * A real directory in the link's place keeps the files. The link also displaces what npm had unpacked there, which is
 * why the package bundles its dependencies.
 * @returns {void}
 */
function replaceGlobalLink() {
  const prefix = process.env['npm_config_global_prefix'] ?? process.env['npm_config_prefix'];
  const place = prefix && join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules', 'kerf');
  if (!place || !existsSync(place) || realpathSync(place) !== root) return;
  unlinkSync(place);
  mkdirSync(place);
}

if (isTemporaryClone) replaceGlobalLink();
// npm prepares its clone twice.
if (!isTemporaryClone || !existsSync(join(root, 'dist', 'library', 'index.d.ts'))) {
  const build = ['node_modules/tsx/dist/cli.mjs', '--tsconfig', 'tsconfig.base.json', 'tools/build/main.ts'];
  process.exitCode = spawnSync(process.execPath, build, { cwd: root, stdio: 'inherit' }).status ?? 1;
}
