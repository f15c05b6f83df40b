import { runTask } from '@kerf/diagnostics';
import { type Environment, runProcess } from '@kerf/system';
import { packagesAtRef, parseReleaseTag } from '@kerf/workspace';
import { errors } from '../errors';
import { outputOf, type Session } from './session';

/** Names reach the commands as variables only, so that none is ever read as shell code. */
async function variablesOf({ monorepo }: Session, tags: readonly string[]): Promise<Environment> {
  const packages = await packagesAtRef(monorepo, 'HEAD');
  const versions = new Set(tags.map((tag) => parseReleaseTag(monorepo.config, packages, tag)?.version));
  const [version = ''] = versions.size === 1 ? versions : [];
  return { KERF_RELEASE_VERSION: version, KERF_RELEASE_TAGS: tags.join(' ') };
}

/** Runs one command of the config in a shell, from the directory of the config's paths. */
export async function runCommand(
  session: Session,
  key: 'before-commit' | 'after-push',
  index: number,
  tags: readonly string[],
): Promise<void> {
  const { root, config, configFile, env } = session.monorepo;
  const command = config.release[key][index] ?? '';
  await runTask(session.progress, { id: `release-${key}-${index}`, title: `Run ${command}` }, async (update) => {
    const result = await runProcess(command, [], {
      shell: true,
      cwd: root,
      env: { ...env, ...(await variablesOf(session, tags)) },
      onOutput: (chunk) => update(chunk.toString().trim().split('\n').at(-1) ?? ''),
    });
    if (result.exitCode === 0) return;
    throw errors.error('release-command-failed', {
      message: `The ${key} command \`${command}\` ${result.exitCode === null ? 'was killed' : `exited with ${result.exitCode}`}.`,
      details: outputOf(result),
      hint: 'Mend the command, then run the release again.',
      location: configFile.locate(['release', key, index]),
    });
  });
}
