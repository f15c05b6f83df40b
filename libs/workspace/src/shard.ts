import { errors } from './errors';

/** One of `count` parts of some work. `index` starts at 1. */
export interface Shard {
  index: number;
  count: number;
}

/** Reads `I/N`. */
export function parseShard(text: string): Shard {
  const [index = 0, count = 0] = /^(\d{1,9})\/(\d{1,9})$/.exec(text.trim())?.slice(1).map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  throw errors.error('shard-invalid', {
    message: `"${text}" is not a shard.`,
    hint: 'Write I/N with I from 1 to N: 2/4 is the second of four parts.',
  });
}

/** The shard's run of consecutive items. Sizes differ by one at most, and only the last shards can be empty. */
export function takeShard<Item>(items: readonly Item[], shard: Shard | undefined): Item[] {
  const { index, count } = shard ?? { index: 1, count: 1 };
  const endOf = (part: number): number =>
    part * Math.floor(items.length / count) + Math.min(part, items.length % count);
  return items.slice(endOf(index - 1), endOf(index));
}
