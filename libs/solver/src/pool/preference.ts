import { instability, matches, type Version } from '@kerf/constraint';
import type { Link } from '../model/links';
import { sharesVendor } from '../model/names';
import type { Release } from '../model/release';
import type { Catalog } from './catalog';

/** Which release to try first. Comparisons are negative where the first argument is better. */
export class Preference {
  private readonly keepsLock: boolean;
  /** With `--minimal-changes`, the keys of the locked versions by name. */
  private readonly lockedKeys = new Map<string, string[]>();

  constructor(private readonly catalog: Catalog) {
    const { update, minimalChanges } = catalog.request;
    this.keepsLock = update?.kind === 'misfits';
    const named = update?.kind === 'named' ? update.patterns.map((pattern) => pattern.toLowerCase()) : [];
    for (const [name, releases] of minimalChanges ? catalog.locked : []) {
      const keys = releases.map((release) => release.version.key);
      if (!named.includes(name)) this.lockedKeys.set(name, keys);
    }
  }

  /** A locked release that stays unless it no longer fits. */
  isKept(release: Release): boolean {
    return this.keepsLock && release.provenance === 'locked';
  }

  /** Two releases of one name. Under `link`, each counts as the best of its versions that the link matches. */
  compare(a: Release, b: Release, link?: Link): number {
    return (
      Number(this.isLockedVersion(b)) - Number(this.isLockedVersion(a)) ||
      this.compareVersions(this.standing(a, link), this.standing(b, link)) ||
      aliasRank(a) - aliasRank(b)
    );
  }

  /** Two names' best releases for `link`, in the order loaded. If each replaces the other, Composer takes the later. */
  compareNames(earlier: Release, later: Release, link: Link): number {
    if (this.isKept(earlier) !== this.isKept(later)) return this.isKept(earlier) ? -1 : 1;
    if (earlier.replaces(later.name)) return 1;
    if (later.replaces(earlier.name)) return -1;
    return sharesVendor(later.name, link.name) && !sharesVendor(earlier.name, link.name) ? 1 : -1;
  }

  private isLockedVersion(release: Release): boolean {
    if (this.keepsLock || this.lockedKeys.size === 0) return this.isKept(release);
    return this.lockedKeys.get(release.name)?.includes(release.version.key) ?? false;
  }

  private standing(release: Release, link: Link | undefined): Version {
    if (release.aliases.length === 0) return release.version;
    const versions = [release.version, ...release.aliases.map((alias) => alias.version)];
    const matching = versions.filter((version) => link?.name !== release.name || matches(link.constraint, version));
    return matching.sort((a, b) => this.compareVersions(a, b))[0] ?? release.version;
  }

  private compareVersions(a: Version, b: Version): number {
    const { preferStable, preferLowest } = this.catalog.request;
    if (preferStable && a.stability !== b.stability) return instability(a.stability) - instability(b.stability);
    if (a.key === b.key || (a.isBranch && b.isBranch)) return 0;
    const ascending = a.key < b.key ? -1 : 1;
    return preferLowest ? ascending : -ascending;
  }
}

function aliasRank({ aliases }: Release): number {
  if (aliases.length === 0) return 2;
  return aliases.some((alias) => alias.isInline) ? 0 : 1;
}
