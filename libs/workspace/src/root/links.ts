import { isSameSet, tryParseConstraint } from '@kerf/constraint';
import { compareText } from '@kerf/diagnostics';
import { type Links, type Manifest, valueAt, writtenName } from '@kerf/manifest';
import { allOf, anyOf, groupConstraints } from '../combine-constraints';
import { errors } from '../errors';
import type { Workspace } from '../types';
import { removalTest } from './settings';

export const ROOT_LINK_SECTIONS = ['require', 'require-dev', 'conflict', 'replace'] as const;
type Section = (typeof ROOT_LINK_SECTIONS)[number];

function combined(sections: readonly Links[], combine: (texts: string[]) => string | undefined): Map<string, string> {
  const entries = [...groupConstraints(sections)].map(([name, texts]) => [name, combine(texts)] as const);
  return new Map(entries.filter((entry): entry is [string, string] => entry[1] !== undefined));
}

function mergeSection(section: Section, manifests: readonly Manifest[]): Map<string, string> {
  const require = manifests.map((manifest) => manifest.require);
  const requireDev = manifests.map((manifest) => manifest.requireDev);
  const isIn = (sections: readonly Links[], name: string): boolean => sections.some((links) => links.has(name));
  switch (section) {
    case 'require':
      return combined(require, allOf);
    case 'require-dev':
      return new Map([...combined(requireDev, allOf)].filter(([name]) => !isIn(require, name)));
    case 'conflict':
      return combined(
        manifests.map((manifest) => manifest.conflict),
        anyOf,
      );
    case 'replace':
      return combined(
        manifests.map((manifest) => manifest.replace),
        anyOf,
      );
  }
}

function additions({ config, configFile }: Workspace, section: Section): [string, string][] {
  return Object.entries(config.root.add[section] ?? {}).map(([name, constraint]) => {
    if (typeof constraint === 'string') return [name.toLowerCase(), constraint];
    throw errors.error('config-invalid', {
      message: `root.add.${section}.${name} must be a constraint.`,
      hint: 'Write one in quotes, such as "^1.0".',
      location: configFile.locate(['root', 'add', section, name]),
    });
  });
}

/** The root's own wording of a constraint stays where it means the same. */
function inRootsWords(workspace: Workspace, section: Section, name: string, constraint: string): string {
  const json = workspace.rootManifest?.value;
  const written = valueAt(json, [section, writtenName(json, [section], name) ?? name]);
  if (typeof written !== 'string') return constraint;
  const [own, merged] = [tryParseConstraint(written), tryParseConstraint(constraint)];
  return own && merged && isSameSet(own, merged) ? written : constraint;
}

/** What one link section of the root holds for `manifests`. Constraints that cannot all hold are left out. */
export function mergedLinks(workspace: Workspace, section: Section, manifests: readonly Manifest[]): Links {
  const merged = mergeSection(section, manifests);
  const members = manifests.flatMap(({ name }) => name ?? []);
  // The root stands in for its members, so their links to each other have no place in it.
  for (const name of [...members, workspace.rootManifest?.manifest.name ?? '']) merged.delete(name);
  for (const { name, featureOf } of workspace.members.values()) if (featureOf) merged.delete(name);
  if (section === 'replace') for (const name of members) merged.set(name, 'self.version');
  const isRemoved = removalTest(workspace.config, section);
  const kept = [...merged].filter(([name]) => !isRemoved(name));
  const entries = [...new Map([...kept, ...additions(workspace, section)])].sort(([a], [b]) => compareText(a, b));
  return new Map(entries.map(([name, constraint]) => [name, inRootsWords(workspace, section, name, constraint)]));
}
