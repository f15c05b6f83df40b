import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Engine, type Literal } from './engine';

const VARIABLES = [1, 2, 3, 4, 5, 6, 7, 8];
const clause = fc
  .shuffledSubarray(VARIABLES, { minLength: 2, maxLength: 3 })
  .chain((variables) => fc.tuple(...variables.map((variable) => fc.constantFrom(variable, -variable))));

function isSatisfiable(clauses: readonly (readonly Literal[])[]): boolean {
  const holds = (literal: Literal, bits: number) => Boolean((bits >> (Math.abs(literal) - 1)) & 1) === literal > 0;
  const assignments = Array.from({ length: 2 ** VARIABLES.length }, (_, bits) => bits);
  return assignments.some((bits) => clauses.every((literals) => literals.some((literal) => holds(literal, bits))));
}

test('the engine finds values that satisfy all clauses, or a core that nothing satisfies', () => {
  const seen = { solved: 0, refuted: 0 };
  const clauses = fc.array(clause, { minLength: 12, maxLength: 30, size: 'max' });
  fc.assert(
    fc.property(clauses, fc.subarray(VARIABLES, { maxLength: 4 }), (given, rivals) => {
      const engine = new Engine<string>(VARIABLES.length);
      engine.addAtMostOne(rivals, 'rivals');
      for (const literals of given) engine.addClause([...literals], 'given');
      engine.settle();
      for (let open; !engine.refutation && (open = VARIABLES.find((variable) => engine.valueOf(variable) === 0));) {
        engine.decide(open);
      }
      const isTrue = (literal: Literal) => engine.valueOf(literal) > 0;
      seen[engine.refutation ? 'refuted' : 'solved'] += 1;
      if (engine.refutation) return !isSatisfiable(engine.core().map(({ literals }) => literals));
      return given.every((literals) => literals.some(isTrue)) && rivals.filter(isTrue).length <= 1;
    }),
    { numRuns: 300 },
  );
  expect(Math.min(seen.solved, seen.refuted)).toBeGreaterThan(30);
});
