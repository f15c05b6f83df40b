/** A variable's number says that it is true, and its negative that it is false. Variables count from 1. */
export type Literal = number;

/** At least one of the literals holds. A given clause has a cause; a learnt one has the clauses it follows from. */
export interface Clause<Cause> {
  /** The first two are watched. */
  literals: Literal[];
  cause: Cause | undefined;
  premises: Clause<Cause>[] | undefined;
}

interface AtMostOne<Cause> {
  variables: readonly number[];
  cause: Cause;
}

/**
 * Conflict-driven clause learning: unit propagation over two watched literals, learning at the first unique
 * implication point, and jumping back. It knows nothing of packages, and leaves each decision to its caller.
 */
export class Engine<Cause> {
  readonly learnt: Clause<Cause>[] = [];
  /** How many literals it has looked at: a measure of time that is the same on every machine. */
  steps = 0;
  /** Once set, the clauses have no solution. */
  refutation: Clause<Cause> | undefined;

  private readonly values: Int8Array;
  private readonly levels: Int32Array;
  private readonly reasons: (Clause<Cause> | AtMostOne<Cause> | undefined)[];
  /** For a variable made false by an at-most-one group, the variable that is true. */
  private readonly rivals: Int32Array;
  private readonly watchers: (Clause<Cause>[] | undefined)[];
  private readonly groups: (AtMostOne<Cause>[] | undefined)[];
  private readonly trail: Literal[] = [];
  /** Where on the trail each decision stands. */
  private readonly decisions: number[] = [];
  private propagated = 0;

  constructor(private readonly variableCount: number) {
    const size = variableCount + 1;
    this.values = new Int8Array(size);
    this.levels = new Int32Array(size);
    this.rivals = new Int32Array(size);
    this.reasons = new Array<undefined>(size).fill(undefined);
    this.groups = new Array<undefined>(size).fill(undefined);
    this.watchers = new Array<undefined>(2 * size).fill(undefined);
  }

  /** How many decisions are in force. */
  get level(): number {
    return this.decisions.length;
  }

  /** 1 if the literal holds, -1 if its opposite does, 0 if it is open. */
  valueOf(literal: Literal): number {
    return literal > 0 ? (this.values[literal] as number) : 0 - (this.values[-literal] as number);
  }

  /** The level at which the variable got its value, or -1. */
  levelOf(variable: number): number {
    return this.values[variable] === 0 ? -1 : (this.levels[variable] as number);
  }

  /** Only at level 0. The engine keeps the array and reorders it. */
  addClause(literals: Literal[], cause: Cause): void {
    const clause: Clause<Cause> = { literals, cause, premises: undefined };
    let usable = 0;
    for (let index = 0; index < literals.length && usable < 2; index++) {
      if (this.valueOf(literals[index] as Literal) >= 0) swap(literals, usable++, index);
    }
    if (usable === 0) this.refutation ??= clause;
    else if (usable === 2) this.watchFirstTwo(clause);
    else if (this.valueOf(literals[0] as Literal) === 0) this.assign(literals[0] as Literal, clause);
  }

  /** Only before the first `settle`. */
  addAtMostOne(variables: readonly number[], cause: Cause): void {
    const group = { variables, cause };
    for (const variable of variables) (this.groups[variable] ??= []).push(group);
  }

  decide(literal: Literal): void {
    this.decisions.push(this.trail.length);
    this.assign(literal, undefined);
    this.settle();
  }

  /** Draws all consequences. At each dead end it learns why, and takes back the decisions that led there. */
  settle(): void {
    while (!this.refutation) {
      const broken = this.propagate();
      if (!broken) return;
      if (this.level === 0) this.refutation = broken;
      else this.learnFrom(broken);
    }
  }

  backtrack(level: number): void {
    const length = this.decisions[level];
    if (length === undefined) return;
    while (this.trail.length > length) {
      this.values[Math.abs(this.trail.pop() as Literal)] = 0;
    }
    this.decisions.length = level;
    this.propagated = length;
  }

  /** The given clauses on which the refutation rests. */
  core(): Clause<Cause>[] {
    const used = new Set(this.refutation ? [this.refutation] : []);
    const explained = new Set<number>();
    for (const clause of used) {
      for (const premise of clause.premises ?? []) used.add(premise);
      for (const literal of clause.literals) {
        if (this.valueOf(literal) >= 0 || explained.has(literal)) continue;
        explained.add(literal);
        used.add(this.reasonOf(Math.abs(literal)));
      }
    }
    return [...used].filter((clause) => !clause.premises);
  }

  private assign(literal: Literal, reason: Clause<Cause> | AtMostOne<Cause> | undefined): void {
    const variable = Math.abs(literal);
    this.values[variable] = Math.sign(literal);
    this.levels[variable] = this.level;
    this.reasons[variable] = reason;
    this.trail.push(literal);
  }

  private watchFirstTwo(clause: Clause<Cause>): void {
    this.watch(clause.literals[0] as Literal, clause);
    this.watch(clause.literals[1] as Literal, clause);
  }

  private watch(literal: Literal, clause: Clause<Cause>): void {
    (this.watchers[this.variableCount + literal] ??= []).push(clause);
  }

  /** Returns a clause that can no longer hold, if there is one. */
  private propagate(): Clause<Cause> | undefined {
    while (this.propagated < this.trail.length) {
      const literal = this.trail[this.propagated++] as Literal;
      const broken = (literal > 0 ? this.excludeRivals(literal) : undefined) ?? this.visitWatchers(-literal);
      if (broken) return broken;
    }
    return undefined;
  }

  private excludeRivals(variable: number): Clause<Cause> | undefined {
    for (const group of this.groups[variable] ?? []) {
      this.steps += group.variables.length;
      for (const other of group.variables) {
        const value = this.values[other];
        if (value === 1 && other !== variable) return pairOf(group, variable, other);
        if (value !== 0) continue;
        this.rivals[other] = variable;
        this.assign(-other, group);
      }
    }
    return undefined;
  }

  private visitWatchers(falsified: Literal): Clause<Cause> | undefined {
    const watchers = this.watchers[this.variableCount + falsified];
    if (!watchers) return undefined;
    this.steps += watchers.length;
    let broken: Clause<Cause> | undefined;
    let kept = 0;
    for (let index = 0; index < watchers.length; index++) {
      const clause = watchers[index] as Clause<Cause>;
      const { literals } = clause;
      if (literals[0] === falsified) swap(literals, 0, 1);
      const other = literals[0] as Literal;
      const value = this.valueOf(other);
      if (!broken && value <= 0) {
        if (this.moveSecondWatch(clause)) continue;
        if (value === 0) this.assign(other, clause);
        else broken = clause;
      }
      watchers[kept++] = clause;
    }
    if (kept < watchers.length) watchers.length = kept;
    return broken;
  }

  private moveSecondWatch(clause: Clause<Cause>): boolean {
    const { literals } = clause;
    for (let index = literals.length - 1; index >= 2; index--) {
      this.steps += 1;
      if (this.valueOf(literals[index] as Literal) < 0) continue;
      swap(literals, 1, index);
      this.watch(literals[1] as Literal, clause);
      return true;
    }
    return false;
  }

  /** Resolves the broken clause with the reasons of its literals until only one is left from the current level. */
  private learnFrom(broken: Clause<Cause>): void {
    const premises = [broken];
    const seen = new Set<number>();
    const earlier: Literal[] = [];
    let position = this.trail.length;
    let unresolved = 0;
    let pivot: Literal;
    for (let clause = broken; ;) {
      this.steps += clause.literals.length;
      for (const literal of clause.literals) {
        const variable = Math.abs(literal);
        if (seen.has(variable)) continue;
        seen.add(variable);
        if (this.levels[variable] === this.level) unresolved += 1;
        else if (this.levels[variable] !== 0) earlier.push(literal);
      }
      do pivot = this.trail[--position] as Literal;
      while (!seen.has(Math.abs(pivot)));
      if (--unresolved === 0) break;
      clause = this.reasonOf(Math.abs(pivot));
      premises.push(clause);
    }

    earlier.sort((a, b) => this.levelOf(Math.abs(b)) - this.levelOf(Math.abs(a)));
    const [latest] = earlier;
    const lesson: Clause<Cause> = { literals: [-pivot, ...earlier], cause: undefined, premises };
    this.backtrack(latest === undefined ? 0 : this.levelOf(Math.abs(latest)));
    this.learnt.push(lesson);
    if (latest !== undefined) this.watchFirstTwo(lesson);
    this.assign(-pivot, lesson);
  }

  /** Not for a decision, which has none. */
  private reasonOf(variable: number): Clause<Cause> {
    const reason = this.reasons[variable];
    if (!reason) throw new Error(`Variable ${variable} was decided, not implied.`);
    return 'literals' in reason ? reason : pairOf(reason, variable, this.rivals[variable] as number);
  }
}

function pairOf<Cause>({ cause }: AtMostOne<Cause>, a: number, b: number): Clause<Cause> {
  return { literals: [-a, -b], cause, premises: undefined };
}

function swap(literals: Literal[], a: number, b: number): void {
  const first = literals[a] as Literal;
  literals[a] = literals[b] as Literal;
  literals[b] = first;
}
