import { compareText, listOf } from '@kerf/diagnostics';
import { type FileSource, joinPath } from '@kerf/workspace';
import { errors } from '../errors';
import type { Note } from '../note';
import { importContao } from './contao';
import { Field } from './field';
import { importGitsplit } from './gitsplit';
import { salvage } from './salvage';
import { importSplitAction, SPLIT_ACTION } from './split-action';
import { importSubsplitPublish, importSubtreeSplitter } from './split-lists';
import { importSplitsh } from './splitsh';
import type { Imported } from './types';

interface Format {
  /** The top-level key that tells it from the others. */
  key: string;
  usualName?: RegExp;
  read(file: Field): Imported;
}

const FORMATS: readonly Format[] = [
  { key: 'splits', usualName: /(^|\/)\.gitsplit\.ya?ml$/i, read: importGitsplit },
  { key: 'subtrees', usualName: /(^|\/)splitsh\.json$/i, read: importSplitsh },
  { key: 'repositories', usualName: /(^|\/)monorepo(-split)?\.ya?ml$/i, read: importContao },
  { key: 'sub-splits', usualName: /subsplit-publish[^/]*\.json$/i, read: importSubsplitPublish },
  { key: 'subtree-splits', usualName: /subtree-split[^/]*\.json$/i, read: importSubtreeSplitter },
  { key: 'jobs', read: importSplitAction },
];

const BUILDER_CONFIG = 'monorepo-builder.php';

export interface Imports extends Imported {
  files: string[];
}

/** Without its zero bytes, UTF-16 reads as ASCII. Other workflows are not decoded, so that their faults stay unsaid. */
function runsSplitAction(workflow: Buffer | undefined): boolean {
  return SPLIT_ACTION.test(workflow?.toString('latin1').replaceAll('\0', '') ?? '');
}

/** Two of the tools take their config from any path, so every JSON file that speaks of splits is a candidate. */
async function findCandidates(source: FileSource): Promise<string[]> {
  const directories = ['', '.github', '.github/workflows'];
  const listings = await source.list(directories);
  const files = directories.flatMap((directory, index) =>
    (listings[index] ?? [])
      .filter(({ type }) => type !== 'directory')
      .map(({ name }) => joinPath(directory, name))
      .sort(compareText),
  );
  const workflows = files.filter((path) => /workflows\/.*\.ya?ml$/.test(path));
  const contents = await source.read(workflows);
  const isConfig = (path: string): boolean =>
    /split[^/]*\.json$/i.test(path) || FORMATS.some(({ usualName }) => usualName?.test(path));
  return [
    ...files.filter((path) => !workflows.includes(path) && isConfig(path)),
    ...workflows.filter((_, index) => runsSplitAction(contents[index])),
  ];
}

function readFile(path: string, bytes: Buffer, notes: Note[]): Imported | undefined {
  const own: Note[] = [];
  const salvaged = salvage(bytes, path, own);
  const file = salvaged && new Field(salvaged, own);
  const format =
    FORMATS.find(({ key }) => file?.at(key).value !== undefined) ??
    FORMATS.find(({ usualName }) => usualName?.test(path));
  const imported = file && format?.read(file);
  notes.push(...own.sort((a, b) => (a.location?.line ?? 0) - (b.location?.line ?? 0)));
  return format && (imported ?? { splits: [] });
}

function unusable(path: string, isMissing: boolean, faults: readonly Note[]): Error {
  return errors.error('init-option-invalid', {
    message: isMissing
      ? `${path} does not exist.`
      : (faults[0]?.message ?? `${path} is in no format that kerf imports.`),
    hint: `Give --from a file with one of the keys ${listOf(FORMATS.map(({ key }) => key))}.`,
    location: faults[0]?.location ?? { file: path },
  });
}

/** Reads the `given` files, or else all that it finds. Where two set one thing, the first counts. */
export async function readImports(source: FileSource, given: readonly string[], notes: Note[]): Promise<Imports> {
  const paths = given.length > 0 ? given : await findCandidates(source);
  const contents = await source.read(paths);
  const all: Imports = { files: [], splits: [] };
  for (const [index, path] of paths.entries()) {
    const [bytes, own] = [contents[index], [] as Note[]];
    const imported = bytes && readFile(path, bytes, own);
    if (!imported && given.length > 0) throw unusable(path, !bytes, own);
    notes.push(...own);
    if (!imported) continue;
    all.files.push(path);
    all.splits.push(...imported.splits);
    all.history ??= imported.history;
    all.skipUnchanged ??= imported.skipUnchanged;
    all.branches ??= imported.branches;
    all.refs ??= imported.refs;
    all.rootAdditions ??= imported.rootAdditions;
  }
  const [builder] = await source.read([BUILDER_CONFIG]);
  if (builder) {
    const hint = "kerf's docs/migrating.md has the counterparts of its settings, such as `root.merge`.";
    notes.push({ message: `${BUILDER_CONFIG} was not carried over: it is code.`, hint });
  }
  return all;
}
