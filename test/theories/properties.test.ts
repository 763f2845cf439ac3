import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { closureOf } from "../../src/circumscription/closure.js";
import { random3Cnf } from "../../src/experiments/instances.js";
import { check, closure, correctionSets, entails, models, parseTheory } from "../../src/index.js";
import { Random } from "../../src/support/random.js";
import { seeded, theories } from "../helpers/arbitraries.js";
import { canonical, circumscriptionModels, minimalSets, satisfies, subsets } from "../helpers/brute-force.js";
import { collect, installed } from "../helpers/environment.js";
import { build, contextFor } from "../helpers/theory.js";

const lines = (clauses, prefix = "") => clauses.map((clause) => `${prefix}${[...clause, 0].join(" ")}\n`).join("");
const dimacs = ({ count, clauses }) => parseTheory(`p cnf ${count} ${clauses.length}\n${lines(clauses)}`);
const atomsOf = (count) => Array.from({ length: count }, (_, i) => i + 1);

/** A formula as its text and its meaning. */
const formulas = (names) =>
  fc.letrec((tie) => ({
    formula: fc.oneof(
      { maxDepth: 4, depthSize: "large" },
      fc.constantFrom(...names.map((name) => ({ text: String(name), holds: (model) => model.includes(name) })), {
        text: "true",
        holds: () => true,
      }),
      tie("formula").map((a) => ({ text: `!${a.text}`, holds: (model) => !a.holds(model) })),
      ...Object.entries({
        "&": (a, b) => a && b,
        "|": (a, b) => a || b,
        "->": (a, b) => !a || b,
        "<->": (a, b) => a === b,
      }).map(([sign, apply]) =>
        fc.tuple(tie("formula"), tie("formula")).map(([a, b]) => ({
          text: `(${a.text} ${sign} ${b.text})`,
          holds: (model) => apply(a.holds(model), b.holds(model)),
        })),
      ),
    ),
  })).formula;

/** Every command against the minimal models and the models, as brute force has them. */
async function checkCommands(theory, options, { minimal, isModel, minimized, fixed }, query, guess) {
  for (const engine of ["circ", "circ-reduct", "core"]) {
    const list = models(theory, { ...options, engine, all: true, limit: 0 });
    expect([canonical(await collect(list)), list.status]).toEqual([canonical(minimal), "complete"]);
  }
  const { entailed, counterexample } = await entails(theory, query.text, options);
  expect(entailed).toBe(minimal.every(query.holds));
  if (!entailed)
    expect(canonical(minimal.filter((model) => !query.holds(model)))).toContain(canonical([counterexample])[0]);

  const free = minimized.filter((atom) => !minimal.some((model) => model.includes(atom)));
  const closed = await closure(theory, options);
  expect([canonical([closed.free]), closed.undecided, closed.satisfiable]).toEqual([
    canonical([free]),
    [],
    minimal.length > 0,
  ]);

  const { model, minimal: isMinimal, smaller } = await check(theory, guess, options);
  expect([model, isMinimal]).toEqual([isModel(guess), canonical(minimal).includes(canonical([guess])[0])]);
  expect(smaller !== null).toBe(model && !isMinimal);
  if (!smaller) return;
  const on = (atoms, set) => atoms.filter((atom) => set.includes(atom));
  expect([isModel(smaller), on(fixed, smaller)]).toEqual([true, on(fixed, guess)]);
  expect(on(minimized, guess)).toEqual(expect.arrayContaining(on(minimized, smaller)));
  expect(on(minimized, smaller).length).toBeLessThan(on(minimized, guess).length);
}

function guessFor(atoms, isModel, pick) {
  const all = subsets(atoms);
  const pool = pick % 4 > 0 && all.some(isModel) ? all.filter(isModel) : all;
  return pool[pick % pool.length];
}

const onDimacs = (atoms, solver) =>
  fc.asyncProperty(
    theories(atoms).chain((drawn) => fc.tuple(fc.constant(drawn), formulas(atomsOf(drawn.count)))),
    fc.nat(),
    ([drawn, query], pick) => {
      const isModel = (model) => satisfies(model, drawn.clauses);
      const options = { minimize: drawn.minimized, vary: drawn.varying, solver };
      const truth = { ...drawn, isModel, minimal: circumscriptionModels(drawn) };
      return checkCommands(dimacs(drawn), options, truth, query, guessFor(atomsOf(drawn.count), isModel, pick));
    },
  );

const onCorrections = (atoms, solver) =>
  fc.asyncProperty(
    theories(atoms),
    fc.nat(3),
    fc.array(fc.array(fc.integer({ min: -atoms, max: atoms }).filter(Boolean), { maxLength: 2 }), { maxLength: 3 }),
    async ({ clauses }, hard, observations) => {
      const text = `p wcnf ${atoms} ${clauses.length} 9\n${lines(clauses.slice(0, hard), "9 ")}${lines(clauses.slice(hard), "1 ")}${lines(observations, "o ")}`;
      const corrects = (set) =>
        (observations.length > 0 ? observations : [[]]).every((units) =>
          subsets(atomsOf(atoms)).some((model) =>
            satisfies(model, [...clauses.filter((_, i) => !set.includes(i + 1)), ...units.map((unit) => [unit])]),
          ),
        );
      const expected = minimalSets(atomsOf(clauses.length).slice(hard), corrects);
      const sets = await collect(correctionSets(parseTheory(text), { solver }));
      expect(canonical(sets)).toEqual(canonical(expected));
      expect(sets.map((set) => set.length)).toEqual(expected.map((set) => set.length));
    },
  );

describe("every command equals brute force", () => {
  test("on DIMACS", () => fc.assert(onDimacs(8), seeded(400)));
  test("mcs", () => fc.assert(onCorrections(4), seeded(300)));

  for (const solver of ["cadical", "minisat", "kissat"]) {
    test.skipIf(!installed(solver))(`on ${solver}`, async () => {
      await fc.assert(onDimacs(4, solver), seeded(6));
      await fc.assert(onCorrections(3, solver), seeded(6));
    });
  }

  test("on formulas, whose auxiliary atoms change nothing", async () => {
    const names = ["a", "b", "c", "d", "e"];
    const roles = fc.array(fc.constantFrom("minimize", "minimize", "vary", "fix"), { minLength: 5, maxLength: 5 });
    let withAuxiliary = 0;
    await fc.assert(
      fc.asyncProperty(
        fc.array(formulas(names), { maxLength: 3 }),
        formulas(names),
        roles,
        fc.nat(),
        (drawn, query, role, pick) => {
          const having = (wanted) => names.filter((_, i) => role[i] === wanted);
          const directives = ["minimize", "vary", "fix"].map((word) => `${word}: ${having(word).join(", ")}`);
          const theory = parseTheory([...drawn.map(({ text }) => text), ...directives].join("\n"));
          if (theory.cnf.variables > 5) withAuxiliary++;
          const isModel = (model) => drawn.every(({ holds }) => holds(model));
          const sets = { minimized: having("minimize"), varying: having("vary"), fixed: having("fix") };

          const minimal = circumscriptionModels({ ...sets, isModel });
          return checkCommands(theory, {}, { ...sets, isModel, minimal }, query, guessFor(names, isModel, pick));
        },
      ),
      seeded(300),
    );
    expect(withAuxiliary).toBeGreaterThan(20);
  });
});

test("Janota's algorithms alone give the closure too", () =>
  fc.assert(
    fc.asyncProperty(theories(8), async (drawn) => {
      const minimal = circumscriptionModels(drawn);
      const { free } = await closureOf(build(drawn), await contextFor(), { atomByAtom: true });
      expect(free).toEqual(drawn.minimized.filter((atom) => !minimal.some((model) => model.includes(atom))));
    }),
    seeded(400),
  ));

test("modumin gives a minimal model of a positive theory, and refuses any other", () =>
  fc.assert(
    fc.asyncProperty(theories(9), fc.boolean(), async ({ count, clauses: drawn }, positive) => {
      const clauses = drawn.filter((clause) => !positive || clause.some((literal) => literal > 0));
      const found = collect(models(dimacs({ count, clauses }), { engine: "modumin" }));
      const negative = clauses.findIndex((clause) => !clause.some((literal) => literal > 0));
      if (negative >= 0)
        return void (await expect(found).rejects.toThrow(`theory:${negative + 2}: modumin needs a positive theory`));
      const minimal = circumscriptionModels({ clauses, minimized: atomsOf(count), varying: [], fixed: [] });
      expect(canonical(minimal)).toContain(canonical(await found)[0]);
    }),
    seeded(300),
  ));

test("modumin and check on components too large for trial agree with the solver", async () => {
  for (let seed = 0; seed < 20; seed++) {
    const clauses = [...random3Cnf(40, 3, new Random(seed))].filter((clause) => clause.some((literal) => literal > 0));
    const theory = dimacs({ count: 41, clauses });
    const [model] = await collect(models(theory, { engine: "modumin" }));
    // A varying atom sends the check to the solver.
    expect(await check(theory, model, { minimize: "rest", vary: [41] })).toMatchObject({ minimal: true });
    expect(await check(theory, model)).toMatchObject({ minimal: true });
    const { smaller } = await check(theory, atomsOf(41));
    expect(satisfies(smaller, clauses)).toBe(true);
  }
});

test("the local search finds the model of a hard random formula", async () => {
  const theory = dimacs({ count: 1000, clauses: [...random3Cnf(1000, 4, new Random(1))] });
  const [model] = await collect(models(theory));
  expect(await check(theory, model)).toMatchObject({ model: true, minimal: true });
});
