import { createHash } from 'node:crypto';

type Links = Record<string, string>;
type FeatureLists = Record<string, string[]>;

export type RandomFeature = {
  require?: Links;
  'require-feature'?: FeatureLists;
  provide?: Links;
  implies?: string[];
  excludes?: string[];
  default?: boolean;
};

export type RandomManifest = {
  name: string;
  version: string;
  require?: Links;
  'require-dev'?: Links;
  conflict?: Links;
  replace?: Links;
  provide?: Links;
  feature?: Record<string, RandomFeature>;
  'require-feature'?: FeatureLists;
  extra?: { 'branch-alias': Links };
  'default-branch'?: boolean;
  'minimum-stability'?: 'stable' | 'beta' | 'dev';
  'prefer-stable'?: boolean;
};

export interface RandomProject {
  root: RandomManifest;
  packages: RandomManifest[];
}

export interface ProjectTraits {
  /** How many package names there are, and the most versions of each. */
  names: number;
  versions: number;
  /** `replace` and `provide`. */
  standIns?: boolean;
  /** Pre-releases, branches, aliases and stability flags. */
  unstable?: boolean;
  features?: boolean;
}

/** The PHP that random projects are meant for. Some versions require a newer one. */
export const RANDOM_PROJECT_PHP = '8.1.0';

const STABLE = ['1.0.0', '1.1.0', '1.2.0', '2.0.0', '2.0.1', '2.1.0', '3.0.0', '3.1.0'];
const UNSTABLE = ['2.1.0-beta1', '3.2.0-RC1', '2.x-dev', 'dev-main', 'dev-topic'];
const WIDE = ['*', '*', '*', '>=1.1', '>=2.0', '<3.0', '^1.0 || ^2.0', '^2.0 || ^3.0', '^1.0 || ^3.0', '!=2.0.0'];
const NARROW = ['^1.0', '^2.0', '^3.0', '~2.0.0', '<2.0', '>=2.1', '1.1.0'];
const ROOT_ONLY = ['*@dev', '>=2.0@beta', '*@stable', 'dev-main', 'dev-main as 2.0.0', '2.x-dev as 1.1.0'];
const VIRTUAL = 'virtual/api';
const FEATURES = ['x', 'y', 'z'];

/** The choices of one project, which follow from its seed alone. */
class Dice {
  private rolls = 0;

  constructor(private readonly seed: number) {}

  below(limit: number): number {
    return createHash('sha1').update(`${this.seed} ${this.rolls++}`).digest().readUInt32BE() % limit;
  }

  chance(percent: number): boolean {
    return this.below(100) < percent;
  }

  one<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)] as Item;
  }

  some<Item>(items: readonly Item[], least: number, most: number): Item[] {
    const left = [...items];
    const count = Math.min(least + this.below(most - least + 1), left.length);
    return Array.from({ length: count }).flatMap(() => left.splice(this.below(left.length), 1));
  }
}

/** A small repository and a root that uses it, tangled enough that about half of them have no solution. */
export function randomProject(seed: number, traits: ProjectTraits): RandomProject {
  const dice = new Dice(seed);
  const names = Array.from({ length: traits.names }, (_, index) => `${index % 3 ? 'acme' : 'other'}/p${index}`);
  const range = () => dice.one(dice.chance(85) ? WIDE : NARROW);
  const links = (targets: string[], constraint: () => string): Links =>
    Object.fromEntries(targets.map((name) => [name, constraint()]));
  const featureLists = (targets: string[]): FeatureLists =>
    Object.fromEntries(targets.map((name) => [name, dice.some(['x', 'x', 'y', 'default'], 0, 2)]));

  const features = (others: string[], isRoot: boolean): RandomManifest['feature'] => {
    const declared = FEATURES.filter(() => dice.chance(isRoot ? 30 : 80));
    return Object.fromEntries(
      declared.map((name) => {
        const siblings = declared.filter((other) => other !== name);
        const required = dice.some(others, 0, 1);
        const feature: RandomFeature = { require: links(required, range) };
        if (dice.chance(25)) feature['require-feature'] = featureLists(dice.chance(80) ? required : [dice.one(others)]);
        if (dice.chance(20)) feature.implies = dice.some(siblings, 1, 1);
        if (dice.chance(20)) feature.default = true;
        if (!isRoot && dice.chance(15)) feature.excludes = dice.some(siblings, 1, 1);
        if (traits.standIns && dice.chance(20)) feature.provide = { [VIRTUAL]: '1.0.0' };
        return [name, feature];
      }),
    );
  };

  const linksOf = (others: string[], least: number, isRoot: boolean): Omit<RandomManifest, 'name' | 'version'> => {
    const required = dice.some(others, least, isRoot ? 3 : 2);
    const isMarked = () => isRoot && traits.unstable && dice.chance(20);
    const require = links(required, () => (isMarked() ? dice.one(ROOT_ONLY) : range()));
    const manifest: Omit<RandomManifest, 'name' | 'version'> = { require };
    const rest = others.filter((name) => !required.includes(name));
    if (!isRoot && dice.chance(15)) require['php'] = dice.one(['>=7.4', '>=8.2']);
    if (isRoot && dice.chance(40)) manifest['require-dev'] = links(dice.some(rest, 1, 1), range);
    if (dice.chance(20)) manifest.conflict = links([dice.one(others)], () => dice.one(NARROW));
    if (traits.standIns) {
      const offered = () => dice.one(['self.version', '*', '2.0.0', '^1.0']);
      if (dice.chance(8)) require[VIRTUAL] = dice.one(['*', '^1.0']);
      // Composer refuses a package that replaces what it conflicts with.
      if (!manifest.conflict && dice.chance(12)) manifest.replace = links([dice.one(others)], offered);
      if (dice.chance(20)) manifest.provide = links([dice.chance(60) ? VIRTUAL : dice.one(others)], offered);
    }
    if (traits.features) {
      manifest.feature = features(others, isRoot);
      if (dice.chance(50))
        manifest['require-feature'] = featureLists(dice.some(dice.chance(85) ? required : others, 1, 2));
    }
    return manifest;
  };

  const packages = names.flatMap((name) => {
    const others = names.filter((other) => other !== name);
    const versions = dice.some(STABLE, Math.ceil(traits.versions / 2), traits.versions).sort();
    if (traits.unstable) versions.push(...dice.some(UNSTABLE, 0, 2));
    let shared = linksOf(others, 0, false);
    return versions.map((version): RandomManifest => {
      // As in real packages, many versions say the same as the one before.
      if (dice.chance(60)) shared = linksOf(others, 0, false);
      const manifest = { name, version, ...shared };
      if (version !== 'dev-main') return manifest;
      const alias = { extra: { 'branch-alias': { 'dev-main': dice.one(['2.2.x-dev', '3.x-dev']) } } };
      return { ...manifest, ...dice.one([alias, { 'default-branch': true }, {}]) };
    });
  });
  const root: RandomManifest = { name: 'acme/root', version: '1.0.0', ...linksOf(names, 1, true) };
  if (traits.unstable) {
    root['minimum-stability'] = dice.one(['stable', 'beta', 'dev']);
    root['prefer-stable'] = dice.chance(30);
  }
  return { root, packages };
}
