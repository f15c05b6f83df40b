// The rules of resolving, stated plainly for stable versions, and sharing no code with the solver.
import { intersects, matches, parseConstraint, parseVersion } from '@kerf/constraint';
import { RANDOM_PROJECT_PHP, type RandomFeature, type RandomManifest, type RandomProject } from '@kerf/harness';

/**
 * As in Composer, two rules depend on what else was loaded: whether a requirement brings in a package that only stands
 * in for the name, and whether a conflict hits a mere provider. So the solver must find a solution if the strict
 * reading has one, and its answer must pass the lenient reading. Without stand-ins the two are the same.
 */
type Reading = 'strict' | 'lenient';

/** A package's own links, or those of one of its features that is on. */
interface Part {
  owner: RandomManifest;
  links: RandomManifest | RandomFeature;
}

const PHP: RandomManifest = { name: 'php', version: RANDOM_PROJECT_PHP };

function isNamed(one: RandomManifest, name: string, constraint: string): boolean {
  return one.name === name && matches(parseConstraint(constraint), parseVersion(one.version));
}

function standsIn({ owner, links }: Part, name: string, constraint: string): boolean {
  return [links === owner ? owner.replace?.[name] : undefined, links.provide?.[name]].some(
    (offered) =>
      offered &&
      intersects(parseConstraint(offered.replace('self.version', owner.version)), parseConstraint(constraint)),
  );
}

function meets(one: RandomManifest, name: string, constraint: string): boolean {
  return isNamed(one, name, constraint) || standsIn({ owner: one, links: one }, name, constraint);
}

function holds(one: RandomManifest, name: string): boolean {
  return one.name === name || one.replace?.[name] !== undefined;
}

function requirementsOf({ links }: Part): [string, string][] {
  return Object.entries({ ...links.require, ...('require-dev' in links && links['require-dev']) });
}

function fitsRoot(one: RandomManifest, root: RandomManifest): boolean {
  const requirements = [root, ...Object.values(root.feature ?? {})].flatMap((links) =>
    requirementsOf({ owner: root, links }),
  );
  return requirements.every(([name, constraint]) => name !== one.name || isNamed(one, name, constraint));
}

/** The features asked of each package: as listed, or the defaults where there is no list. */
function listsOf(part: Part): [string, string[]][] {
  const listed = part.links['require-feature'] ?? {};
  const unlisted = requirementsOf(part).filter(([name]) => !listed[name] && !part.owner['require-feature']?.[name]);
  return [...Object.entries(listed), ...unlisted.map(([name]): [string, string[]] => [name, ['default']])];
}

function expand(list: string[], holder: RandomManifest): string[] {
  const defaults = Object.keys(holder.feature ?? {}).filter((name) => holder.feature?.[name]?.default);
  return list.flatMap((name) => (name === 'default' ? defaults : name));
}

/** All that the root leads to among `chosen`. */
function partsInReach(root: RandomManifest, chosen: RandomManifest[], reading: Reading): Part[] {
  const parts: Part[] = [];
  const has = (owner: RandomManifest, links: Part['links']) =>
    parts.some((part) => part.owner === owner && part.links === links);
  const add = (owner: RandomManifest, links: Part['links'] | undefined) => {
    if (links && !has(owner, links)) parts.push({ owner, links });
  };
  for (const links of [root, ...Object.values(root.feature ?? {})]) add(root, links);
  for (let size = 0; size < parts.length;) {
    size = parts.length;
    for (const part of parts) {
      for (const [name, constraint] of requirementsOf(part)) {
        const isBrought = (one: RandomManifest) =>
          reading === 'lenient' ? meets(one, name, constraint) : isNamed(one, name, constraint) && fitsRoot(one, root);
        for (const one of chosen.filter(isBrought)) add(one, one);
      }
      for (const [name, list] of listsOf(part)) {
        for (const holder of chosen.filter((one) => holds(one, name) && has(one, one))) {
          for (const feature of expand(list, holder)) add(holder, holder.feature?.[feature]);
        }
      }
      for (const implied of ('implies' in part.links && part.links.implies) || []) {
        add(part.owner, part.owner.feature?.[implied]);
      }
    }
  }
  return parts;
}

function isListAnswered(part: Part, [name, list]: [string, string[]], root: RandomManifest, all: RandomManifest[]) {
  const holder = all.find((one) => holds(one, name));
  if (holder ? holder === root : root.provide?.[name]) return true;
  if (holder) return expand(list, holder).every((feature) => holder.feature?.[feature]);
  const { owner, links } = part;
  const optional = [owner['require-dev'], ...Object.values(owner.feature ?? {}).map((feature) => feature.require)];
  const mayWait = links === owner && !owner.require?.[name] && optional.some((section) => section?.[name]);
  return mayWait || list.every((feature) => feature === 'default');
}

/** Rules out most choices before their features are worked out. */
function mightBeMet([name, constraint]: [string, string], all: RandomManifest[]): boolean {
  return name.startsWith('virtual/') || all.some((one) => meets(one, name, constraint));
}

export function isSolution(root: RandomManifest, chosen: RandomManifest[], reading: Reading): boolean {
  const all = [root, PHP, ...chosen];
  const claimed = all.flatMap((one) => [one.name, ...Object.keys(one.replace ?? {})]);
  if (new Set(claimed).size < claimed.length) return false;
  if (!all.every((one) => Object.entries(one.require ?? {}).every((link) => mightBeMet(link, all)))) return false;
  const parts = partsInReach(root, chosen, reading);
  const isOn = (owner: RandomManifest, links: Part['links'] | undefined) =>
    parts.some((part) => part.owner === owner && part.links === links);
  // What a feature provides is sure to be there only if the root's `require` alone turns it on.
  const bare = { ...root, feature: {}, 'require-dev': {} };
  const sure = reading === 'strict' ? partsInReach(bare, chosen, reading) : parts;
  const offering = [...sure, ...parts.filter(({ owner, links }) => owner === links)];
  const isMet = ([name, constraint]: [string, string]) =>
    all.some((one) => isNamed(one, name, constraint)) || offering.some((part) => standsIn(part, name, constraint));
  const hasConflict = (one: RandomManifest) =>
    Object.entries(one.conflict ?? {}).some(([name, constraint]) =>
      all.some(
        (other) => other !== one && (reading === 'strict' || holds(other, name)) && meets(other, name, constraint),
      ),
    );
  const isExcluded = ({ owner, links }: Part) =>
    'excludes' in links && links.excludes?.some((other) => isOn(owner, owner.feature?.[other]));
  return (
    chosen.every((one) => isOn(one, one)) &&
    !all.some(hasConflict) &&
    !parts.some(isExcluded) &&
    parts.every((part) => requirementsOf(part).every(isMet)) &&
    parts.every((part) => listsOf(part).every((list) => isListAnswered(part, list, root, all)))
  );
}

/** Tries every version of every name, and its absence. */
export function allSolutions({ root, packages }: RandomProject): RandomManifest[][] {
  let choices: RandomManifest[][] = [[]];
  for (const name of new Set(packages.map((one) => one.name))) {
    const versions = packages.filter((one) => one.name === name && fitsRoot(one, root));
    choices = choices.flatMap((choice) => [choice, ...versions.map((version) => [...choice, version])]);
  }
  return choices.filter((choice) => isSolution(root, choice, 'strict'));
}
