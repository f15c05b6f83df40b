import { count, KerfError } from '@kerf/diagnostics';
import { withAdoptions } from '@kerf/publish';
import { checkTarget, explainAbsence, splitHistory } from '@kerf/split';
import { findPackage, openMonorepo, packagesAtCommit, repositoryOf } from '@kerf/workspace';
import type { CommandContext, Outcome } from '../../command';
import { errors } from '../../errors';
import { formatTable } from '../../render/table';
import { type Options, requestOf } from './options';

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
  return { data: { packages }, text: formatTable(['Package', 'Directory', 'Commit'], rows) };
}
