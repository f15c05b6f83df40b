import { count, type Diagnostic, KerfError } from '@kerf/diagnostics';
import { withAdoptions } from '@kerf/publish';
import { checkTarget, explainAbsence, splitHistory } from '@kerf/split';
import {
  findPackage,
  type Monorepo,
  openMonorepo,
  type Package,
  packagesAtCommit,
  repositoryOf,
} from '@kerf/workspace';
import type { CommandContext, Outcome } from '../../command';
import { errors } from '../../errors';
import { formatTable } from '../../render/table';
import { type Options, requestOf } from './options';

/** The config's paths that give no package because they are submodules or files. */
async function blockedPaths(monorepo: Monorepo, found: readonly Package[], commit: string): Promise<Diagnostic[]> {
  const taken = new Set(found.map(({ path }) => path));
  const others = monorepo.config.packages.filter(({ path }) => !taken.has(path));
  const absences = await Promise.all(
    others.map(({ path }) => explainAbsence(repositoryOf(monorepo), commit, monorepo.rootPrefix + path)),
  );
  return absences.filter(({ kind }) => kind === 'blocked').map(({ diagnostic }) => diagnostic);
}

/** Splits the packages that the config finds in the origin. */
export async function splitConfigured(context: CommandContext, options: Options): Promise<Outcome> {
  const monorepo = await openMonorepo(context);
  const repository = repositoryOf(monorepo);
  const request = await requestOf(context, repository, options);
  const [origin] = request.commits;
  const found = await packagesAtCommit(monorepo, origin);
  const chosen =
    options.package.length > 0 ? [...new Set(options.package.map((name) => findPackage(found, name)))] : found;
  if (options.target && chosen.length !== 1) {
    const message = `--target takes one package, and there are ${count(chosen.length, 'package')} to split.`;
    throw errors.error('usage', { message, hint: 'Choose one with --package.' });
  }
  const target = options.target && (await checkTarget(repository, options.target));
  const adopted = await withAdoptions(monorepo, chosen, { progress: request.progress });
  const specs = adopted.map((spec) => ({ ...spec, history: options.git ?? spec.history }));
  const result = await splitHistory(repository, { ...request, packages: specs });
  const packages = [];
  for (const spec of specs) {
    const commit = result.imageOf(spec, origin)?.commit;
    if (!commit) throw new KerfError([(await explainAbsence(repository, origin, spec.prefixes[0].from)).diagnostic]);
    if (target) await repository.updateRef(target, commit);
    packages.push({ name: spec.name, path: spec.path, commit });
  }
  const rows = packages.map(({ name, path, commit }) => [name, path || '.', commit]);
  // In an old commit, a submodule is just a package that was not there yet.
  const isCurrent = origin === (await repository.resolveCommit('HEAD'));
  return {
    data: { packages },
    text:
      rows.length > 0
        ? formatTable(['Package', 'Directory', 'Commit'], rows)
        : 'The config takes no package in this commit.',
    diagnostics: isCurrent && options.package.length === 0 ? await blockedPaths(monorepo, found, origin) : [],
  };
}
