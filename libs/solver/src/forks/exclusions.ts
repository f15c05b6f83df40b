import type { Feature } from '@kerf/manifest';
import { errors } from '../errors';
import { remember } from '../model/collections';
import type { Release } from '../model/release';
import type { Root } from '../pool/roots';
import { PackageSet } from '../reach/package-set';
import type { FeatureLink, Package, Reach } from '../types';
import { describeOrigin } from '../explain/wording';

/** The features of members that exclude each other, and which roots turn them on. */
export class Exclusions {
  private readonly members: PackageSet;
  private readonly reaches = new Map<string, Reach>();

  constructor(private readonly memberPackages: readonly Package[]) {
    this.members = new PackageSet(memberPackages);
  }

  /** Throws if a root, alone or with one of its own features, turns on two features that exclude each other. */
  check(roots: readonly Root[], outside: readonly Package[]): void {
    const hasExclusions = ({ manifest }: Package): boolean =>
      [...manifest.features.values()].some((feature) => feature.excludes.length > 0);
    if (!this.memberPackages.some(hasExclusions)) return;
    const packages = new PackageSet([...outside, ...this.memberPackages]);
    for (const { release, features } of roots) {
      for (const choice of [[], ...features.map((feature) => [feature])]) {
        throwIfExcluded(
          packages.reach({ root: release.toPackage(), dev: true, features: choice }),
          release.name,
          choice,
        );
      }
    }
  }

  /**
   * Divides the roots at a member's feature: all that can do without it, and those that turn it on, less their own
   * features that go against it. Nothing if the feature excludes none, or if one side would be no smaller.
   */
  divide(roots: readonly Root[], member: Release, feature: string): Root[][] | undefined {
    const rivals = rivalsOf(member.links.featured?.manifest.features ?? new Map(), feature);
    if (rivals.length === 0) return undefined;
    const turnsOn = (root: Release, own: string | undefined, features: readonly string[]): boolean => {
      const on = this.reachOf(root, own).features.get(member.name);
      return features.some((one) => on?.has(one));
    };
    const avoiding = (among: readonly Root[], features: readonly string[]): Root[] =>
      among
        .filter(({ release }) => !turnsOn(release, undefined, features))
        .map((root) => ({ ...root, features: root.features.filter((own) => !turnsOn(root.release, own, features)) }));

    const users = roots.filter(({ release, features }) =>
      [undefined, ...features].some((own) => turnsOn(release, own, [feature])),
    );
    const sides = [avoiding(users, rivals), avoiding(roots, [feature])];
    if (sides.some((side) => sizeOf(side) === sizeOf(roots))) return undefined;
    return sides.filter((side) => side.length > 0);
  }

  private reachOf(root: Release, own: string | undefined): Reach {
    return remember(this.reaches, JSON.stringify([root.name, own]), () =>
      this.members.reach({ root: root.toPackage(), dev: true, features: own === undefined ? [] : [own] }),
    );
  }
}

function sizeOf(roots: readonly Root[]): number {
  return roots.reduce((size, root) => size + 1 + root.features.length, 0);
}

function rivalsOf(features: ReadonlyMap<string, Feature>, name: string): string[] {
  const excluding = [...features.values()].filter((other) => other.excludes.includes(name)).map((other) => other.name);
  return [...excluding, ...(features.get(name)?.excludes ?? [])];
}

function throwIfExcluded(reach: Reach, root: string, [own]: readonly string[]): void {
  const fault = reach.featureFaults.find((one) => one.kind === 'excluded');
  if (!fault) return;
  const describe = (link: FeatureLink): string =>
    `${describeOrigin(link)} ${link.kind === 'implied' ? 'implies' : 'turns on'} ${link.toFeature}.`;
  const [first, second] = fault.features;
  throw errors.error('features-exclude-each-other', {
    message:
      `The features ${first} and ${second} of ${fault.to} exclude each other, ` +
      `but both are on for ${describeOrigin({ from: root, feature: own })}.`,
    details: reach.featureLinks
      .filter((link) => link.to === fault.to && link.kind !== 'chosen' && fault.features.includes(link.toFeature))
      .map(describe),
    hint: 'Ask for only one of them. A require-feature list also turns off default features.',
  });
}
