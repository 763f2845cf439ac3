import fc from "fast-check";
import { expect, test } from "vitest";
import { Falsifier } from "../../src/circumscription/falsifying.js";
import { correctionSubsets } from "../../src/circumscription/mcs.js";
import { random3Cnf } from "../../src/experiments/instances.js";
import { openContext } from "../../src/sat/backend.js";
import { Cnf } from "../../src/sat/cnf.js";
import { range } from "../../src/support/collections.js";
import { Random } from "../../src/support/random.js";
import { Watch } from "../../src/support/watch.js";
import { seeded } from "../helpers/arbitraries.js";
import { canonical, satisfies, subsets } from "../helpers/brute-force.js";
import { collect } from "../helpers/environment.js";

/** The minimal ones among the sets of clauses that some assignment falsifies. */
function bruteForce(atoms, clauses, isSoft) {
  const all = subsets(range(1, atoms + 1))
    .map((model) => range(0, clauses.length).filter((i) => !satisfies(model, [clauses[i]])))
    .filter((set) => set.every((i) => isSoft[i]))
    .sort((a, b) => a.length - b.length);
  const minimal = [];
  for (const set of all) if (!minimal.some((smaller) => smaller.every((i) => set.includes(i)))) minimal.push(set);
  return minimal;
}

test("branching equals a brute force, with hard, empty and trivial clauses", () => {
  const literal = fc.noBias(fc.integer({ min: -6, max: 5 })).map((n) => (n < 0 ? n : n + 1));
  const clause = fc.record({ literals: fc.array(literal, { maxLength: 3, size: "max" }), kind: fc.noBias(fc.nat(7)) });
  fc.assert(
    fc.property(fc.noBias(fc.array(clause, { maxLength: 30, size: "max" })), (drawn) => {
      const kept = drawn.filter(({ literals, kind }) => literals.length > 0 || kind === 1);
      const [clauses, isSoft] = [kept.map(({ literals }) => literals), Uint8Array.from(kept, ({ kind }) => kind > 0)];
      const sets = [...new Falsifier(Cnf.of(6, clauses), isSoft).sets(Infinity)].flatMap(({ found }) =>
        found ? [found] : [],
      );
      const expected = bruteForce(6, clauses, isSoft);
      expect(canonical(sets)).toEqual(canonical(expected));
      expect(sets.map(({ length }) => length)).toEqual(expected.map(({ length }) => length));
    }),
    seeded(300),
  );
});

test("in turns with the solver, each set comes once and the smallest first", async () => {
  const cnf = random3Cnf(11, 9, new Random(3));
  const formula = { cnf, soft: range(0, cnf.size), observations: [] };
  const sets = await collect(correctionSubsets(formula, await openContext(undefined, new Watch())));
  const expected = bruteForce(
    11,
    [...cnf],
    formula.soft.map(() => 1),
  );
  expect(expected.length).toBeGreaterThan(500);
  expect(canonical(sets)).toEqual(canonical(expected));
  expect(sets.map(({ length }) => length)).toEqual(expected.map(({ length }) => length));
});
