import { fillTemplate, packageTagName, parseReleaseTag, type Workspace } from '@kerf/workspace';
import { errors } from '../errors';
import type { Line } from '../history/lines';
import { isValidTagName, librariesOf } from '../history/tags';
import type { PlannedTag } from '../types';

function nameOf({ config }: Workspace, { owner, last, packages: [first] }: Line, version: string): string {
  if (owner !== undefined && first) return packageTagName(config, first.package, version);
  const asExisting = last && `${last.tag.slice(0, last.tag.search(/\d/))}{version}`;
  return fillTemplate(config.release.tag ?? asExisting ?? 'v{version}', { version });
}

/** A tag that could not be read back as this release would never reach the right mirrors. */
export function planTag(workspace: Workspace, line: Line, version: string): PlannedTag {
  const name = nameOf(workspace, line, version);
  const readBack = parseReleaseTag(workspace.config, librariesOf(workspace), name);
  const isValid = isValidTagName(name);
  if (isValid && readBack?.version === version && readBack.package === line.owner) {
    return { name, version, package: line.owner };
  }
  const key = line.owner === undefined ? 'tag' : 'package-tag';
  throw errors.error('release-tag-invalid', {
    message: `"${name}" ${isValid ? `would not be read as the release of ${line.owner ?? version}` : 'is not a name that git takes for a tag'}.`,
    hint: `Change release.${key}${line.owner === undefined ? '' : ', so that every package has tags of its own'}.`,
    location: workspace.configFile.locate(['release', key]),
  });
}

export function mirrorTagOf(workspace: Workspace, { name }: PlannedTag): string {
  return parseReleaseTag(workspace.config, librariesOf(workspace), name)?.mirrorTag ?? name;
}
