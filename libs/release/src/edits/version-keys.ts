import { parseBranchAlias, versionOfBranch } from '@kerf/constraint';
import { encodeText, setJsonValue } from '@kerf/manifest';
import { changeOf, type FileChange } from '@kerf/system';
import {
  type ConfigEdit,
  joinChanges,
  type Member,
  planConfigEdits,
  withChanges,
  type Workspace,
} from '@kerf/workspace';
import { branchHolds, compareReleases } from '../versions/arithmetic';
import { accepts, devLineOf, type Move } from './constraints';

const MAIN_BRANCHES = ['dev-main', 'dev-master'];

type Moves = ReadonlyMap<string, Move>;

/** Composer drops a tag whose `version` key says anything else. */
function exactVersion(written: string, version: string): string {
  return (/^v/i.exec(written)?.[0] ?? '') + version;
}

/** A development line that is ahead of the release stays there, unless a sibling's constraint would then miss it. */
function followLine(workspace: Workspace, name: string, written: string, version: string): string | undefined {
  const moved = devLineOf(written, version);
  const [current, next] = [parseBranchAlias(written), moved && parseBranchAlias(moved)];
  if (!current || !next || compareReleases(current.text, next.text) <= 0) return moved;
  const constraints = [...workspace.members.values()].flatMap(({ manifest }) =>
    [manifest.require, manifest.requireDev, ...[...manifest.features.values()].map(({ require }) => require)].flatMap(
      (links) => links.get(name) ?? [],
    ),
  );
  return constraints.every((text) => text === 'self.version' || accepts(text, current.text)) ? written : moved;
}

function editManifest(workspace: Workspace, member: Member, version: string, branch: string): FileChange[] {
  const { manifest, manifestFile, declaredVersion } = member;
  let { text } = manifestFile;
  if (manifest.version !== undefined) text = setJsonValue(text, ['version'], exactVersion(manifest.version, version));
  const sources = [
    versionOfBranch(branch)?.text,
    ...(declaredVersion?.aliasOf ? [declaredVersion.aliasOf] : MAIN_BRANCHES),
  ];
  for (const [source, target] of manifest.branchAliases) {
    if (!sources.includes(source) || !branchHolds(source.replace(/-dev$/, ''), version)) continue;
    const alias = followLine(workspace, member.name, target, version) ?? target;
    text = setJsonValue(text, ['extra', 'branch-alias', source], alias);
  }
  const { file, form } = manifestFile;
  return changeOf(file, encodeText(manifestFile.text, form), encodeText(text, form));
}

/** One `version` in the config may stand for many members. It changes where they all agree on its new value. */
function configEdits(workspace: Workspace, members: readonly Member[], moves: Moves): ConfigEdit[] {
  const { config } = workspace;
  const stated = members.filter(({ declaredVersion }) => declaredVersion?.origin === 'config');
  const ruleOf = ({ rule }: Member): number => {
    const named = config.packages.findIndex(({ path, version }) => path === rule.path && version !== undefined);
    return named >= 0 ? named : config.packages.findLastIndex(({ version }) => version && version === rule.version);
  };
  return [...new Set(stated.map(ruleOf))].flatMap((index): ConfigEdit[] => {
    const written = config.packages[index]?.version ?? config.version ?? '';
    const values = stated
      .filter((member) => ruleOf(member) === index)
      .map(({ name }) => {
        const version = moves.get(name)?.to;
        return version === undefined
          ? written
          : (followLine(workspace, name, written, version) ?? exactVersion(written, version));
      });
    const [value = written] = values;
    if (value === written || values.some((other) => other !== value)) return [];
    return [{ path: index < 0 ? ['version'] : ['packages', index, 'version'], value }];
  });
}

/** Moves what states a member's version: its `version` key, its branch alias, and `version` in the config. */
export async function planVersionKeys(workspace: Workspace, moves: Moves, branch: string): Promise<FileChange[]> {
  const members = [...workspace.members.values()].filter(({ featureOf }) => !featureOf);
  const manifests = members.flatMap((member) => {
    const move = moves.get(member.name);
    return move ? editManifest(workspace, member, move.to, branch) : [];
  });
  const edits = configEdits(workspace, members, moves);
  if (edits.length === 0) return manifests;
  return joinChanges(manifests, await planConfigEdits(await withChanges(workspace, manifests), edits));
}
