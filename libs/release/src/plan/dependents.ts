import { listOf } from '@kerf/diagnostics';
import type { Manifest } from '@kerf/manifest';
import { joinPath, MANIFEST_NAME, type Workspace } from '@kerf/workspace';
import { accepts } from '../edits/constraints';
import type { Draft } from '../edits/manifests';
import { PACKAGE_JSON_PLACES } from '../edits/package-json';
import type { Line, PackageHistory } from '../history/lines';
import type { Stage } from '../versions/arithmetic';
import { requirementsOf, SELF_VERSION } from './links';
import { automaticVersion } from './next-version';
import type { Choice, Selection } from './selection';
import { planTag } from './tags';

const SIBLINGS_NAMED = 3;

function constraintsOn(manifest: Manifest | undefined, name: string): string {
  const sections = manifest ? [manifest.requireDev, manifest.conflict, manifest.replace, manifest.provide] : [];
  const required = requirementsOf(manifest).filter((link) => link.name === name);
  return JSON.stringify([...required.map(({ constraint }) => constraint), ...sections.map((links) => links.get(name))]);
}

function pins(manifest: Manifest | undefined, sibling: string): boolean {
  return requirementsOf(manifest).some(({ name, constraint }) => name === sibling && constraint === SELF_VERSION);
}

/** Its constraint was changed by hand since its last release, which goes on refusing the sibling's new version. */
function isLeftBehind({ released, package: { manifest } }: PackageHistory, name: string, choice: Choice): boolean {
  const from = choice.history.version;
  const misses = (constraint: string): boolean =>
    from !== undefined && accepts(constraint, from) && !accepts(constraint, choice.tag.version);
  const isStillRequired = requirementsOf(manifest).some((link) => link.name === name);
  return isStillRequired && requirementsOf(released).some((link) => link.name === name && misses(link.constraint));
}

function reasonToFollow(line: Line, history: PackageHistory, selection: Selection, draft: Draft): string | undefined {
  const { name, path, manifest } = history.package;
  const edited = draft.workspace.members.get(name)?.manifest;
  const chosen = [...selection];
  const mustChangeFor = ([sibling, choice]: [string, Choice]): boolean =>
    constraintsOn(manifest, sibling) !== constraintsOn(edited, sibling) || isLeftBehind(history, sibling, choice);
  const moved = chosen.filter(mustChangeFor).map(([sibling, { tag }]) => `${sibling} ${tag.version}`);
  if (moved.length > 0) return `its constraint has to change for ${listOf(moved, SIBLINGS_NAMED)}`;
  const isLockstep = line.owner === undefined;
  const tied = chosen.find(([sibling, other]) => pins(manifest, sibling) || pins(other.history.package.manifest, name));
  if (isLockstep && tied) return `tied to ${tied[0]} by ${SELF_VERSION}`;
  // In lockstep any edit gets a package its tag, since pushing compares whole trees.
  const files = [MANIFEST_NAME, ...PACKAGE_JSON_PLACES, ...(isLockstep ? ['composer.lock'] : [])];
  const file = files.find((place) => draft.changes.some((change) => change.path === joinPath(path, place)));
  return file && `its ${file} has to change`;
}

/** The packages that have to be released because those of `selection` are. `draft` holds the edits for the latter. */
export function selectDependents(
  workspace: Workspace,
  lines: readonly Line[],
  { selection, draft, stage }: { selection: Selection; draft: Draft; stage: Stage | undefined },
): Selection {
  const found = new Map<string, Choice>();
  for (const line of lines) {
    const sharedTag = [...selection.values()].find((choice) => choice.line === line)?.tag;
    // A package that was never released has no version that the release could break.
    if (!line.last) continue;
    for (const history of line.packages.filter(({ package: { name } }) => !selection.has(name))) {
      const reason = reasonToFollow(line, history, selection, draft);
      if (reason === undefined) continue;
      // It takes its own unreleased changes along, so a patch may be too small.
      const tag = sharedTag ?? planTag(workspace, line, automaticVersion(workspace, line, stage));
      found.set(history.package.name, { line, history, tag, reason });
    }
  }
  return found;
}
