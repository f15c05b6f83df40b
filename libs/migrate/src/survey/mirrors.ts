import { posix } from 'node:path';
import { count, listOf } from '@kerf/diagnostics';
import { type JsonValue, valueAt } from '@kerf/manifest';
import { fillTemplate, joinPath, placeholdersOf } from '@kerf/workspace';
import type { Site } from '../init/site';
import type { Note } from '../note';
import { mostCommon } from '../tally';
import { type Address, parseAddress, urlOf } from './address';
import type { FoundPackage } from './packages';

const KNOWN_HOSTS = /^(github\.com|bitbucket\.org|codeberg\.org|git(lab)?\..+)$/;
const CI_BADGE = /(https:\/\/[\w./-]+?)\/(?:actions\/workflows|workflows|badges)\/[^\s)]*\.svg/;

export interface Mirrors {
  packages: FoundPackage[];
  /** Whether any remote is a guess. */
  guessed: boolean;
  /** Whether a package links to a repository of its own. */
  linked: boolean;
}

function linkedAddress(manifest: JsonValue | undefined, readme?: Buffer): Address[] {
  const links = [valueAt(manifest, ['support', 'source']), valueAt(manifest, ['homepage'])];
  return [...links, CI_BADGE.exec(readme?.toString() ?? '')?.[1]]
    .flatMap((link) => (typeof link === 'string' && parseAddress(link)) || [])
    .filter(({ host }) => KNOWN_HOSTS.test(host));
}

function keyOf({ host, owner, name }: Address): string {
  return `${host}/${owner}/${name}`.toLowerCase();
}

/** Where the monorepo is hosted, by its `origin`, else by its links or its CI directory. */
async function homeOf(site: Site, links: readonly Address[]): Promise<Partial<Address>> {
  const origin = parseAddress((await site.repository?.configValue('remote.origin.url')) ?? '');
  if (origin) return origin;
  const [top = []] = await site.source.list(['']);
  const host = mostCommon(links.map((link) => link.host))?.value;
  return { host: host ?? (top.some(({ name }) => name === '.github') ? 'github.com' : undefined) };
}

/** Each package's first link that only it has. One that several have is to the monorepo, or was copied from a sibling. */
function unsharedLinks(links: readonly Address[][], monorepo: readonly Address[]): (Address | undefined)[] {
  const keys = [monorepo, ...links].flatMap((addresses) => [...new Set(addresses.map(keyOf))]);
  const isUnshared = (address: Address): boolean => keys.indexOf(keyOf(address)) === keys.lastIndexOf(keyOf(address));
  return links.map((addresses) => addresses.find(isUnshared));
}

/** On the monorepo's host and with its owner, unless the package has another vendor than the root. */
function addressBeside(home: Partial<Address>, found: FoundPackage, rootVendor: string): Address | undefined {
  const { vendor, name } = placeholdersOf(found);
  const hasOwnVendor = vendor && rootVendor && vendor !== rootVendor;
  const owner = hasOwnVendor ? vendor : (home.owner ?? (vendor || rootVendor));
  return home.host && owner ? { host: home.host, owner, name: found.mirrorName ?? name } : undefined;
}

/** A package's own link, else a repository of its name beside the monorepo. */
async function guessMirrors(site: Site, packages: readonly FoundPackage[], rootManifest?: JsonValue): Promise<Mirrors> {
  const readmes = await site.source.read(packages.map(({ path }) => joinPath(path, 'README.md')));
  const links = packages.map(({ manifest }, index) => linkedAddress(manifest?.json, readmes[index]));
  const rootLinks = linkedAddress(rootManifest);
  const home = await homeOf(site, [...rootLinks, ...links.flat()]);
  const monorepo = [...rootLinks, ...(home.name ? [home as Address] : [])];
  const own = unsharedLinks(links, monorepo);
  const [rootVendor = ''] = String(valueAt(rootManifest, ['name']) ?? '').split('/');
  const anyImported = packages.some(({ imported }) => imported);
  const result = packages.map((found, index): FoundPackage => {
    if (anyImported && found.mirrorName === undefined) return found;
    const address = (found.mirrorName ? undefined : own[index]) ?? addressBeside(home, found, rootVendor);
    if (!address || monorepo.map(keyOf).includes(keyOf(address))) return found;
    return { ...found, remotes: [urlOf(address, address.host === home.host ? home.start : undefined)] };
  });
  return { packages: result, guessed: result.some((one, index) => one !== packages[index]), linked: own.some(Boolean) };
}

/** Two packages with one mirror would overwrite each other. */
function withUniqueMirrors(packages: readonly FoundPackage[], notes: Note[]): FoundPackage[] {
  const owners = new Map<string, FoundPackage>();
  const claim = (found: FoundPackage, remote: string): boolean => {
    const address = parseAddress(remote);
    const key = address ? keyOf(address) : posix.join(remote, '.');
    const owner = owners.get(key);
    if (!owner) owners.set(key, found);
    else if (owner !== found) {
      const message = `The mirror of ${found.path} was left out: ${owner.path} has it already.`;
      notes.push({ message, hint: 'Give it a `remote` of its own.' });
    }
    return !owner;
  };
  return packages.map((found) => ({ ...found, remotes: found.remotes.filter((remote) => claim(found, remote)) }));
}

/** Gives each package its remotes: from `template` if there is one, else as imported, else as a guess. */
export async function findMirrors(
  site: Site,
  found: readonly FoundPackage[],
  hints: { template?: string; rootManifest?: JsonValue },
  notes: Note[],
): Promise<Mirrors> {
  const { template } = hints;
  const mirrors = await guessMirrors(site, found, hints.rootManifest);
  const fromTemplate = (one: FoundPackage, remote: string): FoundPackage => {
    const placeholders = { ...placeholdersOf(one), ...(one.mirrorName && { name: one.mirrorName }) };
    return { ...one, remotes: [fillTemplate(remote, placeholders)] };
  };
  const packages = withUniqueMirrors(
    template ? found.map((one) => fromTemplate(one, template)) : mirrors.packages,
    notes,
  );
  const without = packages.filter(({ remotes }) => remotes.length === 0).map(({ path }) => path);
  if (without.length > 0) {
    notes.push({
      message: `No mirror was found for ${without.length < packages.length ? listOf(without, 5) : count(without.length, 'package')}.`,
      hint: 'Add a `remote` for each that is to be published.',
    });
  }
  return { packages, guessed: mirrors.guessed && !template, linked: mirrors.linked };
}
