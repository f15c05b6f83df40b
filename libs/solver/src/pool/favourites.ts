import type { Link } from '../model/links';
import type { Release } from '../model/release';
import type { Scope } from './scope';

/**
 * For each link to `name`, the release that a search would try first. If these all fit together they are the answer,
 * and what other versions require need never be read or fetched.
 */
export async function favouritesFor(
  name: string,
  links: readonly Link[],
  scope: Scope,
  found: ReadonlySet<Release>,
): Promise<Release[]> {
  const favourites: Release[] = [];
  for (const link of links) {
    if (isMetUpFront(link, scope, found)) continue;
    const favourite =
      (await bestOf(scope.atHand(name), link, scope)) ??
      keptStandIn(link, scope) ??
      (await bestOf(await scope.candidates(name), link, scope));
    if (favourite) favourites.push(favourite);
  }
  return favourites;
}

/** Roots, and what they require, are chosen before all else. */
function isMetUpFront(link: Link, scope: Scope, found: ReadonlySet<Release>): boolean {
  if (scope.catalog.members.has(link.name)) return false;
  for (const release of found) {
    const isUpFront = release.provenance === 'member' || scope.rootRequirements.has(release.name);
    if (isUpFront && release.meets(link)) return true;
  }
  return false;
}

function keptStandIn(link: Link, scope: Scope): Release | undefined {
  return [...scope.catalog.locked.values()]
    .flat()
    .find((release) => scope.preference.isKept(release) && release.name !== link.name && release.meets(link));
}

async function bestOf(candidates: readonly Release[], link: Link, scope: Scope): Promise<Release | undefined> {
  const { platform } = scope.catalog;
  const links = [link, ...(scope.rootRequirements.get(link.name) ?? []).map((requirement) => requirement.link)];
  const ranked = candidates
    .filter((release) => links.every(({ constraint }) => release.matches(constraint)))
    .sort((a, b) => scope.preference.compare(a, b, link));
  for (const release of ranked) {
    if (scope.barOf(release)) continue;
    const php = release.links.require.find(({ name }) => name === 'php');
    if (php) await platform.load(php.name);
    if (!php || platform.meets(php)) return release;
  }
  return undefined;
}
