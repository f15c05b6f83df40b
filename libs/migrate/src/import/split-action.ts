import { isJsonObject, type JsonValue, valueAt } from '@kerf/manifest';
import type { Field } from './field';
import type { Imported, ImportedSplit } from './types';
import { readPath, wholeDirectory } from './values';

/** danharrin/monorepo-split-github-action, under each name that it has had. */
export const SPLIT_ACTION = /monorepo-split-github-action|github-action-monorepo-split/;

/** The values of `matrix` in each job, as far as the workflow writes them out. */
function matrixEntries(matrix: JsonValue | undefined): JsonValue[] {
  const lists = Object.entries(isJsonObject(matrix) ? matrix : {}).filter(([key]) => key !== 'exclude');
  const entries = lists.flatMap(([key, list]) =>
    Array.isArray(list) ? list.map((value) => (key === 'include' ? value : { [key]: value })) : [],
  );
  return entries.length > 0 ? entries : [{}];
}

function readStep(inputs: Field, matrix: JsonValue): ImportedSplit | undefined {
  const input = (...names: string[]): string | undefined => {
    const field = names.map((name) => inputs.at(name)).find(({ value }) => value !== undefined);
    const filled = field?.text()?.replace(/\$\{\{\s*matrix\.([\w.-]+)\s*\}\}/g, (whole, path: string) => {
      const value = valueAt(matrix, path.split('.'));
      return typeof value === 'string' ? value : whole;
    });
    return filled !== undefined && /^[\w./ -]+$/.test(filled) ? filled : undefined;
  };
  const directory = input('package_directory', 'package-directory');
  const name = input('repository_name', 'split-repository-name');
  const owner = input('repository_organization', 'split-repository-organization');
  const host = inputs.at('repository_host').value === undefined ? 'github.com' : input('repository_host');
  const path = directory && readPath(inputs, directory);
  if (!path || !name) return undefined;
  const mirror =
    host && owner ? { remotes: [`https://${host}/${owner}/${name}.git`] } : { remotes: [], mirrorName: name };
  return { prefixes: wholeDirectory(path), ...mirror, location: inputs.location };
}

function readJob(job: Field): ImportedSplit[] {
  const entries = matrixEntries(job.at('strategy').at('matrix').value);
  const steps = job.at('steps').items();
  return steps
    .filter((step) => SPLIT_ACTION.test(step.at('uses').text() ?? ''))
    .flatMap((step) => {
      const splits = entries.flatMap((entry) => readStep(step.at('with'), entry) ?? []);
      if (splits.length === 0) step.skip('its packages are known only while the workflow runs');
      return splits;
    });
}

/** A GitHub workflow that runs the split action, as a rule once for branches and once for tags. */
export function importSplitAction(file: Field): Imported {
  const splits = file.at('jobs').entries().flatMap(readJob);
  const keyOf = ({ prefixes, remotes }: ImportedSplit): string => [prefixes[0].path, ...remotes].join(' ');
  return { splits: [...new Map(splits.map((split) => [keyOf(split), split])).values()] };
}
