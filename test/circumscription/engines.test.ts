import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { circEngine, circReductEngine } from "../../src/circumscription/circ-enum.js";
import { coreEngine } from "../../src/circumscription/core.js";
import { seeded, theories } from "../helpers/arbitraries.js";
import { canonical, circumscriptionModels } from "../helpers/brute-force.js";
import { collect, installed } from "../helpers/environment.js";
import { build, contextFor } from "../helpers/theory.js";

describe.each([
  ["circ", circEngine],
  ["circ-reduct", circReductEngine],
  ["core", coreEngine],
])("%s equals brute force", (name, engine) => {
  const property = (atoms, solver) =>
    fc.asyncProperty(theories(atoms), fc.integer({ min: 1, max: 3 }), async (drawn, witnesses) => {
      const context = await contextFor(solver);
      const run = async (options) => (await collect(engine(build(drawn), context, options))).map((model) => [...model]);
      const expected = circumscriptionModels(drawn);
      const models = await run({ witnesses: Infinity });
      expect(canonical(models)).toEqual(canonical(expected));
      const sizes = models.map((model) => model.filter((atom) => drawn.minimized.includes(atom)).length);
      if (name === "core") expect(sizes).toEqual(sizes.toSorted());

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
