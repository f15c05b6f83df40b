import { compareText, didYouMean } from '@kerf/diagnostics';
import { type Package, PackageSet, type Reach } from '@kerf/solver';
import { findPackage } from '@kerf/workspace';
import { errors } from './errors';
import { originLabel } from './links';
import { freshKerfLock, freshLoneLock } from './locked';
import { refuseMember } from './lone/locked-package';
import type { Project, Resolution } from './types';
import { memberPackages } from './workspace/members';

/** One link that leads to a package or a feature, with the links that lead to its own origin. */
export interface Reason {
  /** The package that has the link. */
  from: string;
  version?: string;
  /** The feature of `from` in which the link stands. */
  feature?: string;
  /** `requested`, `default` and `implied` turn a feature on. */
  kind: 'require' | 'require-dev' | 'requested' | 'default' | 'implied';
  /** The name as required, which differs from the package's where that provides or replaces it; or the feature. */
  name: string;
  constraint?: string;
  /** The package that meets a requirement in the place of `name`. */
  metBy?: string;
  /** Whether `from` is a member or the lone package, which needs no reason to be there. */
  isRoot: boolean;
  /** Its reasons stand earlier in the tree, and are not given again. */
  isRepeated: boolean;
  reasons: Reason[];
}

export interface Explanation {
  /** A package, or `package[feature]`. */
  name: string;
  /** Several where resolutions differ; none for the platform and for virtual packages. */
  versions: string[];
  reasons: Reason[];
}

type Link = Omit<Reason, 'isRoot' | 'isRepeated' | 'reasons'>;

interface Walks {
  roots: ReadonlyMap<string, Package>;
  reaches: Reach[];
}

function reachesOf(resolution: Resolution, roots: Walks['roots'], members: Iterable<Package>): Reach[] {
  const siblings = [...members];
  const { lackingPlatform } = resolution;
  return resolution.forks.flatMap((fork) => {
    const packages = new PackageSet([...fork.packages, ...siblings]);
    return [...fork.roots].flatMap(([name, features]) => {
      const root = roots.get(name);
      return root ? packages.reach({ root, dev: true, features, lackingPlatform }) : [];
    });
  });
}

async function walk(project: Project, member: string | undefined): Promise<Walks> {
  if (project.kind === 'lone') {
    refuseMember(member);
    const { root, resolution } = await freshLoneLock(project);
    const roots = new Map([[root.name, root]]);
    return { roots, reaches: reachesOf(resolution, roots, []) };
  }
  const { workspace } = project;
  const lock = await freshKerfLock(workspace);
  const packages = memberPackages(workspace, lock.members);
  const only = member === undefined ? undefined : findPackage(workspace.members.values(), member).name;
  const roots = new Map(
    [...packages].filter(([name]) => (only === undefined ? workspace.members.has(name) : name === only)),
  );
  return { roots, reaches: [...lock.resolutions.values()].flatMap((one) => reachesOf(one, roots, packages.values())) };
}

/** Every link once, under each package or feature that it leads to. */
function linksByTarget({ roots, reaches }: Walks): Map<string, Map<string, Link>> {
  const index = new Map<string, Map<string, Link>>();
  for (const { packages, links, platformLinks, featureLinks } of reaches) {
    const add = (target: string, link: Link): void => {
      const version = (roots.get(link.from) ?? packages.get(link.from))?.version;
      const key = `${originLabel(link)} ${version} ${link.kind} ${link.name}`;
      index.set(target, (index.get(target) ?? new Map<string, Link>()).set(key, { ...link, version }));
    };
    for (const { to, dev, ...written } of [...links, ...platformLinks.map((link) => ({ ...link, to: link.name }))]) {
      const link: Link = {
        ...written,
        kind: dev ? 'require-dev' : 'require',
        metBy: to === written.name ? undefined : to,
      };
      for (const target of new Set([to, written.name])) add(target, link);
    }
    for (const { kind, to, toFeature, ...origin } of featureLinks) {
      if (kind !== 'chosen') add(originLabel({ from: to, feature: toFeature }), { ...origin, kind, name: toFeature });
    }
  }
  return index;
}

/** Which roots, links and features bring a package in, or turn on `package[feature]`, as a tree that ends at roots. */
export async function explainLocked(project: Project, given: string, member?: string): Promise<Explanation> {
  const walks = await walk(project, member);
  const index = linksByTarget(walks);
  const name = given.replace(/^[^[]*/, (packageName) => packageName.toLowerCase());
  const [packageName = name, feature] = name.split(/[[\]]/);
  const root = walks.roots.get(packageName);
  if (!index.has(name) && !(root && (feature === undefined || root.manifest.features.has(feature)))) {
    throw errors.error('package-not-locked', {
      message: `Nothing brings in ${given}${member === undefined ? '' : ` for ${member}`}.`,
      hint: `${didYouMean(name, [...index.keys()])}Give a package as vendor/name, or a feature as vendor/name[feature].`,
    });
  }
  const shown = new Set<string>();
  const reasonsFor = (target: string): Reason[] => {
    shown.add(target);
    const links = [...(index.get(target) ?? [])].sort(([a], [b]) => compareText(a, b));
    return links.map(([, link]) => {
      const [origin, isRoot] = [originLabel(link), walks.roots.has(link.from)];
      // A root needs no reason, but it is worth knowing who else turns on one of its features.
      const goesOn = index.has(origin) && (!isRoot || link.feature !== undefined);
      const isRepeated = goesOn && shown.has(origin);
      return { ...link, isRoot, isRepeated, reasons: goesOn && !isRepeated ? reasonsFor(origin) : [] };
    });
  };
  const found = [root, ...walks.reaches.map(({ packages }) => packages.get(packageName))];
  return { name, versions: [...new Set(found.flatMap((one) => one?.version ?? []))], reasons: reasonsFor(name) };
}
