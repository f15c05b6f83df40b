import type { Field } from './field';
import { readRefPattern } from './regex-globs';
import type { Imported, ImportedPrefix, ImportedSplit } from './types';
import { readPath, readRemotes } from './values';

/** `from`, `from:to` or, as splitsh-lite takes it, `from:to:exclude:…`. */
function readPrefix(field: Field): ImportedPrefix | undefined {
  const parts = field.text()?.split(':') ?? [];
  const paths = parts.flatMap((part) => readPath(field, part) ?? []);
  const [path, to = '', ...exclude] = paths;
  return path === undefined || paths.length < parts.length ? undefined : { path, to, exclude: exclude.filter(Boolean) };
}

function readSplit(split: Field): ImportedSplit | undefined {
  if (!split.hasOnly('prefix', 'target')) return undefined;
  const prefixes = split.at('prefix').required().items().map(readPrefix);
  const remotes = readRemotes(split.at('target').required());
  const [first, ...others] = prefixes.filter((prefix) => prefix !== undefined);
  // With a directory missing, the mirror would lose files.
  if (!first || prefixes.includes(undefined)) return undefined;
  return { prefixes: [first, ...others], ...remotes, location: split.location };
}

/** `.gitsplit.yml`. */
export function importGitsplit(file: Field): Imported {
  file.hasOnly('splits', 'origins', 'cache_url', 'cache_dir', 'project_url', 'project_dir');
  for (const key of ['cache_url', 'cache_dir']) file.at(key).skipIfSet('kerf keeps its cache in the git directory');
  for (const key of ['project_url', 'project_dir']) {
    if (file.at(key).value !== '.') file.at(key).skipIfSet('kerf splits the repository that it runs in');
  }
  const splits = file.at('splits').required().items();
  const refs = file.at('origins').items();
  const globs = refs.flatMap((origin) => readRefPattern(origin) ?? []);
  return { splits: splits.flatMap((split) => readSplit(split) ?? []), refs: globs.length > 0 ? globs : undefined };
}
