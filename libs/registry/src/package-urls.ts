import { isAbsolute, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { asObjects, isJsonObject, type JsonObject } from '@kerf/manifest';
import { pathBelow, pathFrom } from '@kerf/system';

/** `scheme://…`, or git's `host:path`. One letter before the colon is a Windows drive. */
const REMOTE = /^[^/\\]{2,}:/;

/** The path that a URL names on this machine, if it does. */
export function localPathOf(url: string): string | undefined {
  if (!/^file:/i.test(url)) return REMOTE.test(url) ? undefined : url;
  const path = url.replace(/^file:(\/\/(localhost(?=\/))?)?/i, '');
  if (!path.startsWith('/')) return path;
  try {
    return fileURLToPath(`file://${path.replace(/[?#]/g, encodeURIComponent)}`);
  } catch {
    // PHP does not decode these URLs, so a bare `%` in one is part of the path.
    return path;
  }
}

/** An SSH user name is no credential, and stays. */
export function withoutCredentials(url: string): string {
  return url.replace(/^(https?:\/\/)[^/]*@/i, '$1').replace(/^([a-z+]+:\/\/[^/:@]*):[^/]*@/i, '$1@');
}

type ChangeUrl = (url: string) => string;

/** These return the very same object when nothing changes, which is the usual case. */
function mapText(json: JsonObject, key: string, change: ChangeUrl): JsonObject {
  const text = json[key];
  const changed = typeof text === 'string' ? change(text) : text;
  return changed === text ? json : { ...json, [key]: changed };
}

function mapPlace(entry: JsonObject, key: 'source' | 'dist', change: ChangeUrl): JsonObject {
  const place = entry[key];
  if (!isJsonObject(place)) return entry;
  const mirrors = place['mirrors'] && asObjects(place['mirrors']).map((mirror) => mapText(mirror, 'url', change));
  const changed = mapText(mirrors ? { ...place, mirrors } : place, 'url', change);
  return changed === place ? entry : { ...entry, [key]: changed };
}

function mapUrls(entry: JsonObject, change: ChangeUrl): JsonObject {
  return mapPlace(mapPlace(entry, 'source', change), 'dist', change);
}

/** Takes out credentials and, given a directory, makes the paths inside it relative. */
export function withLockableUrls(entry: JsonObject, directory: string | undefined): JsonObject {
  return mapUrls(mapText(entry, 'notification-url', withoutCredentials), (url) => {
    const path = localPathOf(url);
    if (path === undefined) return withoutCredentials(url);
    if (directory === undefined || !isAbsolute(path)) return url;
    const inside = pathBelow(directory, path);
    return inside === undefined ? url : inside || '.';
  });
}

/** Rewrites a lock entry whose relative paths start at `from` for a project in `to`. */
export function rebaseLocalUrls(entry: JsonObject, from: string, to: string): JsonObject {
  return mapUrls(entry, (url) => {
    const path = localPathOf(url);
    return path === undefined || isAbsolute(path) ? url : pathFrom(to, resolve(from, path)) || '.';
  });
}
