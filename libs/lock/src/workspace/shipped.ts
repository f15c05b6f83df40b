import { posix } from 'node:path';
import { asObject, asObjects, type JsonObject, valueAt } from '@kerf/manifest';
import { withoutCredentials } from '@kerf/registry';
import type { FileChange } from '@kerf/system';
import { expandVariables, isLocalRemote, type Member, resolveRemote, type Workspace } from '@kerf/workspace';
import { composerLockOf } from '../composer-lock/file';
import { errors } from '../errors';
import type { KerfLock } from '../kerf-lock/format';
import { lockChange, parseLockFile, unlessBroken } from '../lock-file';
import type { MemberState } from '../types';
import { aliasedBranchOf } from './members';
import { narrowerOf, type SiblingPlace } from './narrow';

/** Stands for a part of a remote that differs between machines. No URL holds this character. */
const ANY_TEXT = '\0';

function shippedPath(member: Member): string {
  return posix.join(member.path, 'composer.lock');
}

/** The URLs that an existing shipped lock gives its packages. A broken one gives none, and is written anew. */
function sourceUrlsIn(bytes: Buffer | undefined, path: string): Map<string, string> {
  const json: JsonObject = (bytes && unlessBroken(() => parseLockFile(bytes, path, asObject))) ?? {};
  const lists = [json['packages'], json['packages-dev'], ...Object.values(asObject(json['packages-feature']))];
  const urlOf = (entry: JsonObject): string => String(valueAt(entry, ['source', 'url']) ?? '');
  return new Map(lists.flatMap(asObjects).map((entry) => [String(entry['name']).toLowerCase(), urlOf(entry)]));
}

/**
 * A remote with variables, or a relative path, differs between machines. It is filled in when the lock is first
 * written and then kept while its fixed parts still match, so that checking needs no variable.
 */
function mirrorUrl(workspace: Workspace, sibling: Member, remote: string, written: string | undefined): string {
  const template = expandVariables(withoutCredentials(remote), () => ANY_TEXT);
  const isRelative = isLocalRemote(template) && !posix.isAbsolute(template);
  const fixedParts = (isRelative ? template.replace(/^(\.\.?\/)*/, ANY_TEXT) : template).split(ANY_TEXT);
  if (fixedParts.length === 1) return template;
  const pattern = fixedParts.map((part) => part.replace(/[^\w/]/g, '\\$&')).join('.*');
  if (written && new RegExp(`^${pattern}$`).test(written)) return written;
  return withoutCredentials(resolveRemote(workspace, sibling, withoutCredentials(remote)));
}

function onMirror(
  workspace: Workspace,
  states: ReadonlyMap<string, MemberState>,
  written: ReadonlyMap<string, string>,
): SiblingPlace {
  return (sibling, owner) => {
    const { version, tag, branch } = states.get(sibling.name) ?? {};
    // Composer knows an aliased branch by its own name, and `self.version` in the mirror's checkout means that name.
    const named = { version: aliasedBranchOf(sibling, version) ?? version };
    const [remote] = sibling.remotes;
    if (remote !== undefined) {
      const url = mirrorUrl(workspace, sibling, remote, written.get(sibling.name));
      return { ...named, source: { type: 'git', url, reference: tag ?? branch } };
    }
    if (sibling.manifest.json['type'] === 'metapackage') return named;
    throw errors.error('sibling-without-mirror', {
      message: `${owner.name} ships its lock and needs ${sibling.name}, which has no mirror to install from.`,
      hint: `Give ${sibling.name} a remote in the config, or turn ship-lock off for ${owner.name}.`,
      location: workspace.configFile.locate(['packages']),
    });
  };
}

/** The edits that bring the composer.lock of each `ship-lock` member in line with `lock`. */
export async function planShippedLocks(
  workspace: Workspace,
  lock: KerfLock,
): Promise<{ member: string; change: FileChange }[]> {
  const members = [...workspace.members.values()].filter((member) => member.shipLock);
  if (members.length === 0) return [];
  const narrow = narrowerOf(workspace, lock);
  const present = await workspace.source.read(members.map(shippedPath));
  return members.flatMap((member, index) => {
    const [path, before] = [shippedPath(member), present[index]];
    const locked = narrow(member.name, onMirror(workspace, lock.members, sourceUrlsIn(before, path)));
    return lockChange(path, before, composerLockOf(locked), 'composer').map((change) => ({
      member: member.name,
      change,
    }));
  });
}
