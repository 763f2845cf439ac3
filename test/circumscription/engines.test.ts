import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { circEngine, circReductEngine } from "../../src/circumscription/circ-enum.js";
import { coreEngine } from "../../src/circumscription/core.js";
import { compile } from "../../src/circumscription/diagram/compile.js";
import { diagramEngine } from "../../src/circumscription/diagram/engine.js";
import { random3Cnf } from "../../src/experiments/instances.js";
import { range } from "../../src/support/collections.js";
import { Random } from "../../src/support/random.js";
import { seeded, theories } from "../helpers/arbitraries.js";
import { canonical, circumscriptionModels } from "../helpers/brute-force.js";
import { collect, installed } from "../helpers/environment.js";
import { build, contextFor } from "../helpers/theory.js";

describe.each([
  ["circ", circEngine],
  ["circ-reduct", circReductEngine],
  ["core", coreEngine],
  ["diagram", diagramEngine],
])("%s equals brute force", (name, engine) => {
  const property = (atoms, solver) =>
    fc.asyncProperty(theories(atoms), fc.integer({ min: 1, max: 3 }), async (drawn, witnesses) => {
      const context = await contextFor(solver);
      const run = async (options) => (await collect(engine(build(drawn), context, options))).map((model) => [...model]);
      const expected = circumscriptionModels(drawn);
      const models = await run({ witnesses: Infinity });
      expect(canonical(models)).toEqual(canonical(expected));
      const sizes = models.map((model) => model.filter((atom) => drawn.minimized.includes(atom)).length);
      if (name === "core" || name === "diagram") expect(sizes).toEqual(sizes.toSorted());

      const outsideZ = (list) => canonical(list.map((model) => model.filter((atom) => !drawn.varying.includes(atom))));
      const few = await run({ witnesses });
      expect(outsideZ(few)).toEqual(outsideZ(expected).filter((key, i, keys) => keys[i - witnesses] !== key));
      expect(canonical(expected)).toEqual(expect.arrayContaining(canonical(few)));
    });

  test("on the embedded solver", () => fc.assert(property(8), seeded(400)));
  for (const solver of ["cadical", "minisat", "kissat"]) {
    test.skipIf(!installed(solver))(`on ${solver}`, () => fc.assert(property(4, solver), seeded(4)));
  }
});

test("the diagram engine keeps to a size, whatever is fixed", () =>
  fc.assert(
    fc.asyncProperty(theories(8), fc.nat(2), async (drawn, maxSize) => {
      const models = await collect(diagramEngine(build(drawn), await contextFor(), { witnesses: Infinity, maxSize }));
      const isSmall = (model) => model.filter((atom) => drawn.minimized.includes(atom)).length <= maxSize;
      expect(canonical(models.map((model) => [...model]))).toEqual(
        canonical(circumscriptionModels(drawn).filter(isSmall)),
      );
    }),
    seeded(200),
  ));

test("a theory whose diagram is too large gets the core engine's models", async () => {
  const theory = { cnf: random3Cnf(120, 3, new Random(1)), minimized: range(1, 9), varying: [], fixed: [] };
  const context = await contextFor();
  expect(await compile(theory, context.watch)).toBeUndefined();
  const [models, expected] = await Promise.all(
    [diagramEngine, coreEngine].map((engine) => collect(engine(theory, context, { witnesses: 1 }))),
  );
  expect(models).not.toEqual([]);
  expect(models).toEqual(expected);
});
