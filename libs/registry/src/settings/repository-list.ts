import type { KerfError, SourceLocation } from '@kerf/diagnostics';
import { asText, isJsonObject, type JsonObject, type JsonPath, type JsonValue } from '@kerf/manifest';
import { errors } from '../errors';

const PACKAGIST = 'packagist.org';
const PACKAGIST_URL = /^https?:\/\/([a-z0-9.-]+\.)?packagist\.org(\/|$)/i;

export interface RepositoryDefinition {
  /** A later file can replace or turn off a repository by its name. */
  name?: string;
  json: JsonObject;
  /** Called only for an error, since finding a line is slow. */
  locate(): SourceLocation | undefined;
}

/** The `repositories` of one file. */
export interface RepositoryLayer {
  repositories: JsonValue | undefined;
  locate?: (path: JsonPath) => SourceLocation;
}

export function invalidRepository(at: Pick<RepositoryDefinition, 'locate'>, message: string, hint: string): KerfError {
  return errors.error('repository-invalid', { message, hint, location: at.locate() });
}

export function urlOf(definition: RepositoryDefinition): string {
  const url = asText(definition.json['url']);
  if (url !== undefined) return url;
  throw invalidRepository(definition, `A repository of type "${definition.json['type']}" has no url.`, 'Add "url".');
}

function canonicalName(name: string): string {
  return name === 'packagist' ? PACKAGIST : name;
}

function entriesOf({ repositories, locate }: RepositoryLayer): [string | number, JsonValue | undefined][] {
  if (repositories === undefined || repositories === null) return [];
  if (Array.isArray(repositories)) return [...repositories.entries()];
  if (isJsonObject(repositories)) return Object.entries(repositories);
  const hint = 'Write it like [{"type": "composer", "url": "https://example.org"}].';
  throw invalidRepository({ locate: () => locate?.([]) }, '"repositories" must be a list or an object.', hint);
}

/** The name in `"name": false` or `{"name": false}`. */
function turnedOffName(key: string | number, value: JsonValue | undefined): string | undefined {
  if (value === false) return canonicalName(String(key));
  const [only, ...others] = isJsonObject(value) ? Object.entries(value) : [];
  return only?.[1] === false && others.length === 0 ? canonicalName(only[0]) : undefined;
}

function applyLayer(inherited: readonly RepositoryDefinition[], layer: RepositoryLayer): RepositoryDefinition[] {
  const added: RepositoryDefinition[] = [];
  let kept = [...inherited];
  for (const [key, json] of entriesOf(layer)) {
    const locate = (): SourceLocation | undefined => layer.locate?.([key]);
    const turnedOff = turnedOffName(key, json);
    if (turnedOff !== undefined) {
      kept = kept.filter(({ name }) => name !== turnedOff);
      continue;
    }
    if (!isJsonObject(json) || asText(json['type']) === undefined) {
      const hint = 'Give it a "type", such as composer, vcs, path or package.';
      throw invalidRepository({ locate }, `Repository ${JSON.stringify(key)} is not an object with a type.`, hint);
    }
    if (json['type'] === 'composer' && PACKAGIST_URL.test(asText(json['url']) ?? '')) {
      kept = kept.filter(({ name }) => name !== PACKAGIST);
    }
    const written = typeof key === 'string' && !/^\d+$/.test(key) ? key : asText(json['name']);
    const definition = { name: written && canonicalName(written), json, locate };
    const replaced = kept.findIndex(({ name }) => name !== undefined && name === definition.name);
    if (replaced >= 0) kept[replaced] = definition;
    else added.push(definition);
  }
  return [...added, ...kept];
}

/** The repositories in the order they are asked. Each layer goes before the earlier ones, and Packagist is last. */
export function listRepositories(layers: readonly RepositoryLayer[]): RepositoryDefinition[] {
  const json = { type: 'composer', url: 'https://repo.packagist.org' };
  return layers.reduce(applyLayer, [{ name: PACKAGIST, json, locate: () => undefined }]);
}
