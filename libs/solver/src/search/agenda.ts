import type { Engine } from './engine';
import type { Formula } from './formula';
import { type Cause, isSource, type Need, type Source } from './nodes';

interface Item {
  need: Need;
  position: number;
}

/**
 * Says which requirement to meet next. Where two packages cannot both be at their best, the one that is decided first
 * wins, so this keeps Composer's order: the roots' requirements as written, then round and round over all others.
 */
export class Agenda {
  private readonly rootItems: Item[] = [];
  private rootsFirst = true;
  private cursor = -1;
  /** For each need, the variable that last met it: most often it still does. */
  private readonly witnesses: Int32Array;

  constructor(
    private readonly formula: Formula,
    private readonly engine: Engine<Cause>,
  ) {
    this.witnesses = new Int32Array(formula.graph.nodes.length);
    this.numberNeeds();
  }

  restart(): void {
    this.rootsFirst = true;
    this.cursor = -1;
  }

  next(): Need | undefined {
    // A need that a feature may yet meet waits, so that no package is brought in for nothing.
    return this.nextWhere((need) => this.isOpen(need) && !this.mayBeMetUnasked(need)) ?? this.nextWhere(this.isOpen);
  }

  /** Composer does not go back to the roots after a dead end under their last requirement. */
  noteDeadEnd(need: Need): void {
    if (need === this.rootItems.at(-1)?.need) this.rootsFirst = false;
  }

  private nextWhere(isDue: (need: Need) => boolean): Need | undefined {
    const rootItem = this.rootsFirst ? this.rootItems.find(({ need }) => isDue(need)) : undefined;
    if (rootItem) return rootItem.need;
    this.rootsFirst = false;

    let best: Item | undefined;
    const consider = (need: Need, position: number): void => {
      if ((!best || this.comesBefore(position, best.position)) && isDue(need)) best = { need, position };
    };
    for (const { need, position } of this.rootItems) consider(need, position);
    for (const variable of this.engine.chosen) {
      const node = this.formula.graph.nodes[variable];
      if (isSource(node) && node.position > 0)
        node.needs.forEach((need, index) => consider(need, node.position + index));
    }
    if (best) this.cursor = best.position;
    return best?.need;
  }

  /** Going round from the cursor. */
  private comesBefore(a: number, b: number): boolean {
    return a > this.cursor === b > this.cursor ? a < b : a > this.cursor;
  }

  private readonly isOpen = (need: Need): boolean => {
    const { engine, witnesses } = this;
    if (engine.valueOf(witnesses[need.id] as number) > 0) return false;
    const isTrue = (node: Source): boolean => engine.valueOf(node.id) > 0;
    const witness = need.providers.find(isTrue) ?? need.bystanders.find(isTrue);
    if (witness) witnesses[need.id] = witness.id;
    return !witness && need.providers.some((node) => engine.valueOf(node.id) === 0);
  };

  private mayBeMetUnasked(need: Need): boolean {
    return need.bystanders.some((node) => this.engine.valueOf(node.id) === 0);
  }

  /** Breadth first from each release that a root's requirement matches; that requirement comes after them. */
  private numberNeeds(): void {
    const { rootSources, graph } = this.formula;
    const seen = new Set<Source | Need>(rootSources);
    let position = 1;
    const numberFrom = (start: Source): void => {
      if (seen.has(start)) return;
      seen.add(start);
      const queue = [start];
      const enqueue = (source: Source): void => {
        if (!seen.has(source)) queue.push(source);
        seen.add(source);
      };
      for (const source of queue) {
        source.position = position;
        position += source.needs.length;
        if (source.kind === 'release') source.features.forEach(enqueue);
        for (const need of source.needs) {
          if (!seen.has(need)) need.providers.forEach(enqueue);
          seen.add(need);
        }
      }
    };
    for (const need of new Set(rootSources.flatMap((source) => source.needs))) {
      need.providers.forEach(numberFrom);
      this.rootItems.push({ need, position: position++ });
    }
    graph.nodes.filter(isSource).forEach(numberFrom);
  }
}
