import { compareText, KerfError, listOf } from '@kerf/diagnostics';
import { isPackageName, type ManifestFile, parseManifestFile } from '@kerf/manifest';
import { expandGlob, featureMarkOf, type FileSource, isWithin, joinPath, MANIFEST_NAME } from '@kerf/workspace';
import type { Note } from '../note';

const AUXILIARY = /^_*(tests?|fixtures?|stubs?|examples?|demos?|docs?|benchmarks?|tools|vendor-bin|resources|bin)_*$/i;

/** A directory with a composer.json. */
export interface ManifestDirectory {
  path: string;
  /** Undefined if it cannot be a member's: `fault` then says why. */
  manifestFile?: ManifestFile;
  fault?: Note;
}

function readManifest(path: string, bytes: Buffer): ManifestDirectory {
  const file = joinPath(path, MANIFEST_NAME);
  try {
    const manifestFile = parseManifestFile(bytes, file);
    if (isPackageName(manifestFile.manifest.name ?? '')) return { path, manifestFile };
    return { path, fault: { message: `${file} has no name of the form vendor/name.`, location: { file } } };
  } catch (error) {
    if (!(error instanceof KerfError)) throw error;
    const [{ message, hint, location }] = error.diagnostics;
    return { path, fault: { message, hint, location } };
  }
}

/** Those of `paths` that have a composer.json. */
export async function readManifests(source: FileSource, paths: readonly string[]): Promise<ManifestDirectory[]> {
  const contents = await source.read(paths.map((path) => joinPath(path, MANIFEST_NAME)));
  return paths.flatMap((path, index) => (contents[index] ? readManifest(path, contents[index]) : []));
}

/** Every manifest below the root that a glob could take, by path. */
export async function findManifests(source: FileSource): Promise<ManifestDirectory[]> {
  const found = await readManifests(source, (await expandGlob(source, '**')).sort(compareText));
  const paths = found.map(({ path }) => path);
  const [ignored, listings] = await Promise.all([source.ignored?.(paths), source.list(paths)]);
  const isOwnRepository = (index: number): boolean => listings[index]?.some(({ name }) => name === '.git') ?? false;
  const foreign = paths.filter((_, index) => isOwnRepository(index));
  const isForeign = (path: string): boolean => foreign.some((directory) => isWithin(path, directory));
  const fault = (path: string): Note => ({
    message: `${path} belongs to another git repository.`,
    hint: 'Bring its files into this one.',
  });
  return found
    .filter(({ path }) => !ignored?.has(path))
    .map((one) => (isForeign(one.path) ? { path: one.path, fault: fault(one.path) } : one));
}

/** `packages/test` may well be a package; `tests/app`, `docs` and `packages/http/tests` are none. */
function isAuxiliary(path: string, manifestPaths: ReadonlySet<string>): boolean {
  const parts = path.split('/');
  const parent = parts.slice(0, -1).join('/');
  const ownNameCounts = parent === '' || manifestPaths.has(parent);
  return (ownNameCounts ? parts : parts.slice(0, -1)).some((part) => AUXILIARY.test(part));
}

/** The directories that look like packages: not fixtures, tools, examples, applications or generated ones. */
export function likelyPackages(found: readonly ManifestDirectory[], notes: Note[]): ManifestDirectory[] {
  const paths = new Set(found.map(({ path }) => path));
  const isLikely = ({ path, manifestFile }: ManifestDirectory): boolean =>
    !isAuxiliary(path, paths) && manifestFile?.value['type'] !== 'project' && !featureMarkOf(manifestFile?.manifest);
  const passedOver = found.filter((one) => one.manifestFile && !isLikely(one)).map(({ path }) => path);
  if (passedOver.length > 0) {
    notes.push({
      message: `Taken for fixtures, tools or applications, and left out: ${listOf(passedOver, 5)}.`,
      hint: 'Add any that is a package to `packages`.',
    });
  }
  return found.filter(isLikely);
}
