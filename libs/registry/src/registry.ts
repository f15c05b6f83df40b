import { KerfError } from '@kerf/diagnostics';
import type { JsonObject } from '@kerf/manifest';
import { memoize } from '@kerf/system';
import { withLockableUrls } from './package-urls';
import { readPolicy } from './policy/policy';
import { versionScreen } from './policy/screen';
import { openRepository, type RankedRepository } from './repositories/open';
import { readSettings } from './settings/settings';
import { openDocuments } from './transport/documents';
import type { PackageListing, Registry, RegistryOptions, RepositoryVersions } from './types';

function nothingOnFault(error: unknown): undefined {
  if (error instanceof KerfError) return undefined;
  throw error;
}

/** Reads the settings and checks every definition, but fetches nothing yet. */
export function openRegistry(options: RegistryOptions): Registry {
  const settings = readSettings(options);
  const documents = openDocuments(settings);
  const all = settings.repositories.map((definition, index) =>
    openRepository(definition, index, { settings, documents }),
  );
  const screen = versionScreen(readPolicy(settings, options.blocking ?? true), settings.progress);
  const portableRoot = options.portable ? options.directory : undefined;

  const ask = async (
    repository: RankedRepository,
    name: string,
    dev: boolean,
  ): Promise<RepositoryVersions | undefined> => {
    const versions = (await repository.find(name, dev))?.map((entry) => withLockableUrls(entry, portableRoot));
    return versions && { repository: repository.label, versions };
  };

  const search = async (
    name: string,
    dev: boolean,
  ): Promise<{ listing: PackageListing; hidden: RankedRepository[] }> => {
    const repositories = all.filter(({ allows }) => allows(name));
    const hidden = [...repositories];
    const sources: RepositoryVersions[] = [];
    for (let next = hidden.shift(); next; next = hidden.shift()) {
      const found = await ask(next, name, dev);
      if (found) sources.push(found);
      if (found && next.canonical) break;
    }
    const versions = ([] as JsonObject[]).concat(...sources.map((source) => source.versions));
    const objection = versions.length > 0 ? await screen(name, repositories) : undefined;
    const hiddenBy = hidden.length > 0 ? sources.at(-1)?.repository : undefined;
    return { listing: { versions, sources, hiddenBy, objection }, hidden };
  };
  const searches = memoize((dev: boolean) => memoize((name: string) => search(name, dev)));

  return {
    findPackage: async (name, { dev }) => (await searches(dev)(name.toLowerCase())).listing,

    async findHidden(written, { dev }) {
      const name = written.toLowerCase();
      const { hidden } = await searches(dev)(name);
      const found = await Promise.all(hidden.map((repository) => ask(repository, name, dev).catch(nothingOnFault)));
      return found.filter((source) => source !== undefined);
    },

    close: () => documents.close(),
  };
}
