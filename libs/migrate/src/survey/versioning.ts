import { compareVersions, parseBranchAlias, type Version, versionOfTag } from '@kerf/constraint';
import { listOf } from '@kerf/diagnostics';
import { placeholdersOf } from '@kerf/workspace';
import type { Note } from '../note';
import { mostCommon } from '../tally';
import type { FoundPackage } from './packages';

export interface Versioning {
  style: 'lockstep' | 'independent';
  /** The template of the tags that show this style, if there are any. */
  tag?: string;
  /** The highest version that a tag for all packages has. */
  newest?: string;
  /** Why this style, to follow "because". */
  reason: string;
}

interface ReadTag {
  name: string;
  template: string;
  text: string;
  version: Version;
  ofOnePackage: boolean;
}

/** For each way in which a tag may name a package, its template. The first form of a label counts. */
function labelsOf(packages: readonly FoundPackage[]): Map<string, string[]> {
  const labels = new Map<string, string[]>();
  for (const found of packages) {
    const { vendor, name, dir } = placeholdersOf(found);
    const forms = [
      [name, '{name}'],
      [`${vendor}/${name}`, '{vendor}/{name}'],
      [dir, '{dir}'],
      [found.path, `${found.path.slice(0, -dir.length)}{dir}`],
    ] as const;
    for (const [label, template] of forms) labels.set(label, [...new Set([...(labels.get(label) ?? []), template])]);
  }
  return labels;
}

/** Every reading of a tag: `http/v1.0.0` fits both `{name}/v{version}` and `{dir}/v{version}`. */
function readTag(name: string, labels: ReadonlyMap<string, string[]>): ReadTag[] {
  const [, label = '', gap = '', v = '', text = ''] = /^(?:(.*?)([/@_-]))??(v?)(\d+\.\d[\w.+-]*)$/i.exec(name) ?? [];
  const version = versionOfTag(text)?.version;
  if (!version || /[{}]/.test(label)) return [];
  const forms = labels.get(label);
  return (forms ?? [label]).map((form) => ({
    name,
    template: `${form}${gap}${v}{version}`,
    text,
    version,
    ofOnePackage: forms !== undefined,
  }));
}

/** `1.2` for a version or branch alias of 1.2.x. */
function lineOf({ manifest }: FoundPackage): string | undefined {
  const [alias] = [...(manifest?.branchAliases.values() ?? [])].flatMap((target) => parseBranchAlias(target) ?? []);
  return /\d+(\.\d+)?/.exec(manifest?.version ?? alias?.text ?? '')?.[0];
}

function fromManifests(packages: readonly FoundPackage[]): Versioning {
  const lines = packages.flatMap((found) => lineOf(found) ?? []);
  const usual = mostCommon(lines);
  if (!usual) return { style: 'lockstep', reason: 'no tag or manifest says otherwise' };
  return usual.times > lines.length * 0.75
    ? { style: 'lockstep', reason: 'the packages state one version' }
    : { style: 'independent', reason: 'the packages state different versions' };
}

/** `tags` stand newest first: a project may have changed its ways, and the newest release tells the present one. */
export function findVersioning(tags: readonly string[], packages: readonly FoundPackage[]): Versioning {
  const labels = labelsOf(packages);
  const read = tags.flatMap((tag) => readTag(tag, labels));
  const plain = read.filter(({ name }) => versionOfTag(name));
  // A prefix that names no package may mark anything, such as a deployment, so it counts only for want of others.
  const newest = read.find((tag) => tag.ofOnePackage || plain.includes(tag)) ?? read[0];
  if (!newest) return fromManifests(packages);
  if (newest.ofOnePackage) {
    const fitting = new Set(read.filter(({ name }) => name === newest.name).map(({ template }) => template));
    const tag = mostCommon(read.map(({ template }) => template).filter((template) => fitting.has(template)))?.value;
    return { style: 'independent', tag, reason: `tags such as ${newest.name} name one package` };
  }
  const [highest = newest] = plain.sort((a, b) => compareVersions(b.version, a.version));
  const reason = `tags such as ${highest.name} name no package`;
  return { style: 'lockstep', tag: highest.template, newest: highest.text, reason };
}

/** A tag cannot be taken back from a mirror, so a package on a version line of its own is pointed out. */
export function versionLineNotes(packages: readonly FoundPackage[], versioning: Versioning): Note[] {
  const majorOf = (line: string | undefined): string | undefined => line?.split('.')[0];
  const usual =
    /\d+/.exec(versioning.newest ?? '')?.[0] ??
    mostCommon(packages.flatMap((one) => majorOf(lineOf(one)) ?? []))?.value;
  const apart = packages.filter((one) => one.remotes.length > 0 && Number(majorOf(lineOf(one))) < Number(usual));
  if (versioning.style !== 'lockstep' || apart.length === 0) return [];
  const names = apart.map(({ name }) => name);
  return [
    {
      message: `These are behind version ${usual}, yet their mirrors would get the monorepo's tags: ${listOf(names)}.`,
      hint: 'If they have versions of their own, give them `remote: []`.',
    },
  ];
}
