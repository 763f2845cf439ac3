import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readTheoryWithin } from "../../src/files/theories.js";
import { check, closure, correctionSets, entails, models, parseTheory } from "../../src/index.js";
import { range } from "../../src/support/collections.js";
import { Watch } from "../../src/support/watch.js";
import { seeded, theories } from "../helpers/arbitraries.js";
import { canonical, circumscriptionModels } from "../helpers/brute-force.js";
import { circdiag, circdiagJson, collect, scratch } from "../helpers/environment.js";

const { write } = scratch();
const dimacs = (count, clauses) =>
  `p cnf ${count} ${clauses.length}\n${clauses.map((clause) => `${[...clause, 0].join(" ")}\n`).join("")}`;

describe("atoms in no clause", () => {
  test("leave every answer as brute force has it", () =>
    fc.assert(
      fc.asyncProperty(theories(6), fc.nat(), async (drawn, pick) => {
        const spread = (literals) => literals.map((literal) => literal * 300);
        const theory = parseTheory(dimacs(2000, drawn.clauses.map(spread)));
        const roles = { minimize: "rest", vary: spread(drawn.varying), fix: spread(drawn.fixed) };
        const minimal = circumscriptionModels(drawn).map(spread);
        for (const engine of ["circ", "circ-reduct", "core"])
          expect(canonical(await collect(models(theory, { ...roles, engine, all: true })))).toEqual(canonical(minimal));
        const notFree = new Set([...minimal.flat(), ...roles.vary, ...roles.fix]);
        expect((await closure(theory, roles)).free.join()).toBe(
          range(1, 2001)
            .filter((atom) => !notFree.has(atom))
            .join(),
        );
        const atom = 300 * (1 + (pick % 6));
        expect(await entails(theory, `(${atom} <-> !7) | (8 & 9)`, roles)).toMatchObject({
          entailed: minimal.every((model) => model.includes(atom)),
          satisfiable: minimal.length > 0,
        });
        for (const model of minimal.slice(0, 1)) {
          expect(await check(theory, model, roles)).toMatchObject({ minimal: true });
          expect(await check(theory, [...model, 7], roles)).toMatchObject({ model: true, minimal: false });
        }
        expect(canonical(await collect(correctionSets(theory)))).toEqual(
          canonical(await collect(correctionSets(parseTheory(dimacs(drawn.count, drawn.clauses))))),
        );
      }),
      seeded(60),
    ));

  test.each(["vary", "fix"])("take either value under %s, so their list is never complete", async (role) => {
    const theory = parseTheory(dimacs(3_000_000, [[1, 3_000_000]]));
    const roles = { minimize: "1,3000000", [role]: "rest" };
    const list = models(theory, { ...roles, all: true, limit: 20 });
    expect([new Set(canonical(await collect(list))).size, list.status]).toEqual([20, "limit"]);
    expect((await entails(theory, "!2999999", roles)).counterexample).toContain(2_999_999);
    expect(await check(theory, [1, 2_999_999], roles)).toMatchObject({ minimal: true });
  });

  test("may be maximised, asked for, or observed", async () => {
    const circ = parseTheory("p circ\nw 4000\nw -1\nw -3000\nq 4500\n1 3000 0\n-1 0\nn 5000");
    const [model] = await collect(models(circ));
    expect(model.filter((atom) => atom > 100)).toEqual([3000, 4000, 4500]);
    const wcnf = parseTheory("p wcnf 5000 2 9\n1 3000 0\n1 4000 0\no -4000 4500 0");
    expect(await collect(correctionSets(wcnf))).toEqual([[2]]);
  });
});

describe("a large theory", () => {
  const count = 60_000;
  const text = dimacs(
    count,
    range(0, count / 2).map((i) => [2 * i + 1, 2 * i + 2]),
  );

  test("gives its rows from a thread, which a stop ends", async () => {
    const theory = parseTheory(text);
    const [model] = await collect(models(theory, { engine: "modumin" }));
    expect([model.length, new Set(model.map((atom) => Math.ceil(atom / 2))).size]).toEqual([count / 2, count / 2]);
    const { status, free, undecided } = await closure(theory, { timeout: 0.02 });
    expect([status, free, undecided.length]).toEqual(["timeout", [], count]);
    await expect(entails(theory, "1", { solver: "no-such-solver" })).rejects.toMatchObject({ name: "SolverError" });
  });

  test("can be stopped while it is read, and may be on one line", async () => {
    const oneLine = text.replaceAll(" 0\n", " 0 ");
    for (const content of [text, oneLine, "a | b\n".repeat(5000)])
      await expect(readTheoryWithin(write("large", content), new Watch({ timeout: 1e-9 }))).rejects.toThrow("timeout");
    expect(parseTheory(oneLine).cnf.toFlat().literals.join()).toBe(range(1, count + 1).join());
  });
});

test("entails says when it is only for want of a model", async () => {
  const args = (text) => ["entails", write("theory.txt", text), "--query", "a"];
  expect((await circdiag(args("a; !a"))).stdout).toMatch(/^Yes.*\n.*has no model/);
  expect(await circdiagJson(args("a; !a"))).toMatchObject({ entailed: true, satisfiable: false });
  expect(await circdiag([...args("a; !a"), "--format", "csv"])).toMatchObject({
    stdout: "status,entailed,counterexample\ncomplete,true,",
    stderr: expect.stringContaining("has no model"),
  });
  expect((await circdiag(args("a"))).stdout).toBe("Yes: it holds in every minimal model.");
});

test("long lists of numbers are written as short ones are", async () => {
  const [file, free] = [write("idle.cnf", "p cnf 12000 1\n1 0"), range(2, 12_001)];
  expect((await circdiagJson(["closure", file])).free.join()).toBe(free.join());
  expect((await circdiag(["closure", file])).stdout).toContain(`{${free.join(", ")}}`);
});

test("parseTheory checks its options", () => {
  expect(() => parseTheory("a", { flie: "f" })).toThrow(/no option "flie"/);
  expect(() => parseTheory("a", { file: 1 })).toThrow(/file takes a string/);
});
