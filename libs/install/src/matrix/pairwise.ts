import { contains, type FeatureSet, isPossible, NO_FEATURES, union } from './feature-sets';
import { filled } from './strategies';

/** One switch, on or off. */
interface State {
  of: FeatureSet;
  isOn: boolean;
  /** The states of other switches that it can be with, and has not yet been with in any row. */
  unmet: Set<State>;
}

/** A combination in the making. */
interface Row {
  set: FeatureSet;
  states: readonly State[];
}

const EMPTY_ROW: Row = { set: NO_FEATURES, states: [] };

/** Undefined where an exclusion or an implication rules the state out. */
function extended(row: Row | undefined, state: State): Row | undefined {
  if (!row) return undefined;
  const set = state.isOn ? union(row.set, state.of) : row.set;
  const states = [...row.states, state];
  return isPossible(set) && states.every(({ of, isOn }) => isOn || !contains(set, of)) ? { set, states } : undefined;
}

/** Decides the open switches one by one, each for the state that meets the most pairs that are still unmet. */
function completed(start: Row, switches: readonly (readonly State[])[]): Row {
  return switches.reduce((row, both) => {
    if (both.some((state) => row.states.includes(state))) return row;
    const gain = ({ unmet }: State): number => row.states.filter((decided) => unmet.has(decided)).length;
    const best = both.toSorted((a, b) => gain(b) - gain(a) || b.unmet.size - a.unmet.size);
    return best.map((state) => extended(row, state)).find(Boolean) ?? row;
  }, start);
}

/** A covering array: any two switches are seen on together, off together, and each without the other, where possible. */
export function* pairwise(switches: readonly FeatureSet[]): Generator<FeatureSet> {
  const bySwitch = switches.map((of) => [true, false].map((isOn): State => ({ of, isOn, unmet: new Set() })));
  const states = bySwitch.flat();
  const rowOf = (a: State, b: State): Row | undefined => extended(extended(EMPTY_ROW, a), b);
  for (const state of states)
    state.unmet = new Set(states.filter((other) => other.of !== state.of && rowOf(state, other)));

  const taken = (set: FeatureSet): FeatureSet => {
    const seen = states.filter(({ of, isOn }) => contains(set, of) === isOn);
    for (const state of seen) for (const other of seen) state.unmet.delete(other);
    return set;
  };
  yield taken(NO_FEATURES);
  yield taken(filled(NO_FEATURES, switches));
  for (const state of states) {
    // A set's iterator passes over what is deleted meanwhile.
    for (const other of state.unmet) yield taken(completed(rowOf(state, other) ?? EMPTY_ROW, bySwitch).set);
  }
}
