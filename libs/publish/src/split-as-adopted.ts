import { type Image, splitHistory } from '@kerf/split';
import type { Package } from '@kerf/workspace';
import { continuePackages } from './adopt/continue';
import type { Publisher } from './publisher';

export type ImageLookup = (owner: Package, commit: string) => Image | undefined;

/** Each commit has its own `Package` objects; those with one key split alike. */
function keyOf({ name, path }: Package): string {
  return `${name}\0${path}`;
}

/** Splits the packages in one walk, each as it was adopted. */
export async function splitAsAdopted(
  publisher: Publisher,
  packages: Iterable<Package>,
  commits: readonly string[],
): Promise<ImageLookup> {
  const distinct = new Map<string, Package>();
  for (const owner of packages) distinct.set(keyOf(owner), owner);
  const specs = await continuePackages(publisher, [...distinct.values()]);
  const request = { packages: specs, commits: [...new Set(commits)], progress: publisher.progress };
  const result = await splitHistory(publisher.repository, request);
  const byKey = new Map(specs.map((spec) => [keyOf(spec), spec]));
  return (owner, commit) => {
    const spec = byKey.get(keyOf(owner));
    return spec && result.imageOf(spec, commit);
  };
}
