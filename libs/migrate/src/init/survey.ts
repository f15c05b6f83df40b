import { parseManifestFile } from '@kerf/manifest';
import { LOCK_NAME, MANIFEST_NAME } from '@kerf/workspace';
import type { ConfigDraft } from '../config/render';
import { rulesFor } from '../config/rules';
import { errors } from '../errors';
import { readImports } from '../import/read';
import type { Note } from '../note';
import { draftFeatures, liftFeatures } from '../survey/features';
import { findManifests } from '../survey/manifests';
import { findMirrors } from '../survey/mirrors';
import { choosePackages, type FoundPackage, nestingNotes } from '../survey/packages';
import { readRefs, selectRefs } from '../survey/refs';
import { findSharedVersion } from '../survey/shared-version';
import { findVersioning, versionLineNotes } from '../survey/versioning';
import type { Site } from './site';

const VALIDATE = '`composer validate` rejects the other spellings';

export interface Survey {
  draft: ConfigDraft;
  packages: FoundPackage[];
  /** Every directory that a glob could take. */
  manifestPaths: string[];
}

function noPackages(site: Site, notes: readonly Note[]): Error {
  return errors.error('nothing-to-init', {
    message: `No package was found below ${site.root}.`,
    details: notes.map(
      ({ message, location }) => (location?.line ? `${location.file}:${location.line}: ` : '') + message,
    ),
    hint: 'A package is a directory with a composer.json that has a name. A lone package needs no config.',
  });
}

/** Looks at the repository, and decides what its config says. */
export async function survey(
  site: Site,
  given: { from: readonly string[]; remote?: string },
  notes: Note[],
): Promise<Survey> {
  const { source } = site;
  const [rootBytes, lockBytes] = await source.read([MANIFEST_NAME, LOCK_NAME]);
  const rootManifest = rootBytes && parseManifestFile(rootBytes, MANIFEST_NAME).manifest;
  const imports = await readImports(source, given.from, notes);
  const [manifests, refs] = await Promise.all([findManifests(source), readRefs(site.repository)]);
  const chosen = await choosePackages(source, manifests, imports, notes);
  if (chosen.length === 0) throw noPackages(site, notes);
  const hints = { template: given.remote, rootManifest: rootManifest?.json };
  const { packages, guessed, linked } = await findMirrors(site, chosen, hints, notes);
  const versioning = findVersioning(refs.tags, packages);
  notes.push(...nestingNotes(packages), ...versionLineNotes(packages, versioning));
  const lifted = liftFeatures(packages, notes);
  const hasAliases = packages.some(({ manifest }) => manifest?.branchAliases.size);
  const published = versioning.tag !== undefined || imports.splits.length > 0 || linked || hasAliases;
  const forPublished = { name: 'extra', reason: `the packages are published already,\nand ${VALIDATE}` } as const;
  const manifestPaths = manifests.map(({ path }) => path);
  const { rootAdditions = {} } = imports;
  const draft: ConfigDraft = {
    importedFrom: imports.files,
    rules: rulesFor(packages, manifestPaths),
    remotesGuessed: guessed,
    ...selectRefs(imports, refs),
    history: imports.history,
    lock: lockBytes !== undefined,
    version: findSharedVersion(packages, versioning),
    versioning,
    skipUnchanged: imports.skipUnchanged,
    spelling: lifted.spelling
      ? { name: lifted.spelling, reason: 'the manifests have them there' }
      : published
        ? forPublished
        : undefined,
    deriveSuggest: true,
    root: imports.rootAdditions && {
      merge: true,
      add: Object.keys(rootAdditions).length > 0 ? rootAdditions : undefined,
    },
    features: lifted.features,
    requests: lifted.requests,
    drafts: draftFeatures(packages, rootManifest),
  };
  return { draft, packages, manifestPaths };
}
