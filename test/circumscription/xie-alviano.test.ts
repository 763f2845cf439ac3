// The worked examples of Xie et al. (2025) and Alviano (2017).
import { describe, expect, test } from "vitest";
import { circ } from "../../src/circumscription/circ.js";
import { circEngine, circReductEngine, circWithZ } from "../../src/circumscription/circ-enum.js";
import { coreEngine } from "../../src/circumscription/core.js";
import { CoreGuided } from "../../src/circumscription/core-guided.js";
import { circReduct, minimalReduct } from "../../src/circumscription/reduct.js";
import { blockingClause, newStatistics } from "../../src/circumscription/theory.js";
import { solverFor } from "../../src/sat/cnf.js";
import { collect } from "../helpers/environment.js";
import { contextFor, named } from "../helpers/theory.js";

const context = await contextFor();
const A1 = ["-p -z, z q, -q p a", "p q", "z"];
const A9 = ["p q, a -p, q z", "p q", "z"];
const T1 = "a x0, -a b x1, -a -b x2";
const T2 = `${T1}, -r x0, -r x1, -r x2`;
const FOUR = ["x0", "b x0", "a x1", "a b x2"];
const WITH_R = ["r x0 x1 x2", "a r x0 x1 x2", "b r x0 x1 x2", "a b r x0 x1 x2"];

describe.each([
  ["circ", circEngine],
  ["circ-reduct", circReductEngine],
  ["core", coreEngine],
])("%s", (_, engine) => {
  test.each([
    ["Xie 1", ["p -q, r -p", "p q r"], [""]],
    ["Xie 2", ["-bird ab fly", "ab", "fly"], ["bird fly", "fly", ""]],
    ["Xie 3, all minimised", ["p q", "p q"], ["p", "q"]],
    ["Xie 3, q varying", ["p q", "p", "q"], ["q"]],
    ["Xie 3, all varying", ["p q", "", "p q"], ["p", "q", "p q"]],
    ["Xie 4", A1, ["z", "a z"]],
    ["Xie 6", ["p -q, q -p, p", "p"], ["p q"]],
    ["Xie 10, with the model that the paper misses", A9, ["q", "q z", "a q", "a q z", "a p z"]],
    ["Xie, Section 5.1", ["x1 x3, -x1 x2", "x2 x3"], ["x3", "x1 x2"]],
    ...["", "a", "b", "a b"].map((z) => [`Alviano 3 and 5, T1 with Z = {${z}}`, [T1, "x0 x1 x2", z], FOUR]),
    ["Alviano 3, T2 with r varying", [T2, "x0 x1 x2", "a b r"], FOUR],
    ["Alviano 3 and 5, T2 with r fixed", [T2, "x0 x1 x2", "a b"], [...FOUR, ...WITH_R]],
  ])("%s", async (_, source, expected) => {
    const { theory, show } = named(...source);
    const models = await collect(engine(theory, context, { witnesses: Infinity }));
    expect(models.map(show).sort()).toEqual(expected.toSorted());
  });
});

test.each([
  ["4, M", A1, "q a", ["q z"]],
  ["4, M′", A1, "p", ["-p -z", "z"]],
  ["5", ["-a p -q, q -p", "p q"], "a p q", ["-q p", "-p q"]],
  ["6, M1", ["p -q, q -p, p", "p"], "p", ["-p", "p"]],
  ["6, M2", ["p -q, q -p, p", "p"], "p q", ["p", "p"]],
])("the reduct of Xie %s", (_, source, atoms, expected) => {
  const { theory, show, model } = named(...source);
  expect([...minimalReduct(theory, model(atoms)).cnf].map(show)).toEqual(expected);
});

test("Xie 7: both algorithms go from {q, a} to {z, a}", async () => {
  const { theory, show, model } = named(...A1);
  using solver = await solverFor(theory.cnf, context, "queries");
  expect(show(await circ(model("q a"), theory, solver))).toBe("a z");
  const statistics = newStatistics();
  expect(show(await circReduct(model("q a"), theory, context, { statistics }))).toBe("a z");
  expect(statistics.reducts).toEqual([[1]]);
});

test("Xie 8: the blocking clause", () => {
  const { theory, show, model } = named("p q, p r", "p q r");
  expect(show(blockingClause(model("p"), theory))).toBe("-p");
});

test("Xie 9: circWithZ", async () => {
  const { theory, show, model } = named(...A9);
  using solver = await solverFor(theory.cnf, context, "queries");
  expect((await collect(circWithZ(model("a q z"), theory, solver, Infinity))).map(show)).toEqual(["a q"]);
});

test("Alviano 2: T1 has 16 models, and T2 four more", async () => {
  const count = async (text, atoms) =>
    (await collect(coreEngine(named(text, "", atoms).theory, context, { witnesses: Infinity }))).length;
  expect([await count(T1, "a b x0 x1 x2"), await count(T2, "a b x0 x1 x2 r")]).toEqual([16, 20]);
});

test("Alviano 4: the core of T1, and the models of T3 that it leaves", async () => {
  const { theory, show, literals } = named(T1, "x0 x1 x2");
  using solver = await solverFor(theory.cnf, context, "queries");
  expect(await solver.solve(literals("-x0 -x1 -x2"))).toBe(false);
  expect(show(solver.core())).toBe("-x0 -x1 -x2");
  const search = new CoreGuided(solver, theory.minimized, { gather: false });
  expect([await search.next(), search.lowerBound]).toEqual([true, 1]);
  expect(await solver.solve([...search.assumptions, ...literals("x0 x1")])).toBe(false);
});
