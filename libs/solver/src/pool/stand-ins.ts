import { isJsonObject, type JsonValue } from '@kerf/manifest';
import { offers, type Release } from '../model/release';
import type { Pool } from './gather';
import type { Scope } from './scope';

/** Whether `replace` or `provide` could make a search of all versions end elsewhere than at these favourites. */
export function standInsMayMatter(favourites: Pool, scope: Scope): boolean {
  const offered = favourites.releases.filter(({ provenance }) => provenance === 'offered');
  const names = new Set(offered.map(({ name }) => name));
  const rivalsFavourite = ({ links }: Release): boolean => links.provide.some(({ name }) => names.has(name));
  if (offered.some(rivalsFavourite)) return true;
  return favourites.releases.some(
    (release) => providesConflicted(release, favourites) || hasVersionThatStandsIn(release, favourites, scope),
  );
}

/** Such a conflict counts only if some version requires the real package. */
function providesConflicted({ links: { provide } }: Release, { conflicted }: Pool): boolean {
  return provide.some(({ name }) => conflicted.get(name)?.some((conflict) => offers(provide, conflict)));
}

/** Goes by the raw sections, which most versions share, so that their links stay unread. */
function hasVersionThatStandsIn(favourite: Release, { required }: Pool, { catalog }: Scope): boolean {
  if (favourite.provenance !== 'offered') return false;
  const sections = new Set<JsonValue | undefined>();
  for (const { json } of catalog.offered(favourite.name)) sections.add(json['replace']).add(json['provide']);
  const names = [...sections].filter(isJsonObject).flatMap((section) => Object.keys(section));
  return names.map((name) => name.toLowerCase()).some((name) => required.has(name) && !favourite.standsInFor(name));
}
