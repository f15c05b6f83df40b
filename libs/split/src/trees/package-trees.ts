import { IdTable } from '@kerf/git';
import { errors } from '../errors';
import { NONE } from '../int-list';
import type { SplitSpec } from '../types';
import { lookUp, type TreeColumn } from '../walk/directories';
import { type Draft, exclusionsOf, Overlap, type TreeEditor } from './tree-editor';

/** Enough to keep git busy, and few enough to keep their entries out of the old generation of the heap. */
const TREES_AT_ONCE = 256;

/** In each commit, the first of the directories that exists. */
export function firstPresent([first, ...others]: readonly [TreeColumn, ...TreeColumn[]]): TreeColumn {
  if (others.length === 0) return first;
  const ids = new IdTable(first.ids.idSize);
  const trees = first.trees.map((_, position) => {
    const column = first.trees[position] === NONE ? others.find((other) => other.trees[position] !== NONE) : first;
    return column ? ids.addFrom(column.ids, column.trees[position]!) : NONE;
  });
  return { ids, trees };
}

/** Numbers the combinations of trees that the columns have, and gives the first position of each. */
function combinationsOf(columns: readonly TreeColumn[]): { numbers: Int32Array; firstPositions: number[] } {
  const known = new Map<string, number>();
  const firstPositions: number[] = [];
  const numbers = new Int32Array(columns[0]?.trees.length ?? 0);
  for (let position = 0; position < numbers.length; position++) {
    if (columns.every(({ trees }) => trees[position] === NONE)) {
      numbers[position] = NONE;
    } else if (position > 0 && columns.every(({ trees }) => trees[position] === trees[position - 1])) {
      numbers[position] = numbers[position - 1]!;
    } else {
      const key = columns.map(({ trees }) => trees[position]).join();
      if (!known.has(key)) known.set(key, firstPositions.push(position) - 1);
      numbers[position] = known.get(key)!;
    }
  }
  return { numbers, firstPositions };
}

/** The package's root tree in each commit, from one column for each prefix. `commitAt` names a position in errors. */
export async function packageTrees(
  editor: TreeEditor,
  prefixes: SplitSpec['prefixes'],
  columns: readonly [TreeColumn, ...TreeColumn[]],
  commitAt: (position: number) => string,
): Promise<TreeColumn> {
  if (prefixes.length === 1 && prefixes[0].to === '' && prefixes[0].exclude.length === 0) return columns[0];
  const exclusions = prefixes.map(({ exclude }) => exclusionsOf(exclude));

  const draftAt = async (position: number): Promise<Draft> => {
    let draft: Draft | undefined;
    for (const [index, { from, to }] of prefixes.entries()) {
      const { ids, trees } = columns[index]!;
      if (trees[position] === NONE) continue;
      const part = editor.nest(await editor.without(ids.hex(trees[position]!), exclusions[index]!), to);
      try {
        draft = draft === undefined ? part : await editor.join(draft, part);
      } catch (error) {
        if (!(error instanceof Overlap)) throw error;
        throw errors.error('prefixes-overlap', {
          message: `In commit ${commitAt(position)}, ${from} and another directory both give the mirror's ${error.path}.`,
          hint: 'Give them different `to` directories, or exclude one side.',
        });
      }
    }
    return draft ?? [];
  };

  const { numbers, firstPositions } = combinationsOf(columns);
  const ids = new IdTable(columns[0].ids.idSize);
  const built = new Int32Array(firstPositions.length);
  for (let start = 0; start < firstPositions.length; start += TREES_AT_ONCE) {
    const drafts = await Promise.all(firstPositions.slice(start, start + TREES_AT_ONCE).map(draftAt));
    drafts.forEach((draft, index) => (built[start + index] = ids.addHex(editor.write(draft))));
  }
  return { ids, trees: lookUp(built, numbers) };
}
