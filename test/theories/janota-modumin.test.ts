// The worked examples of Janota et al. (2010) and Ben-Eliyahu-Zohary et al., and the public data.
import { readdirSync, readFileSync, statSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { Abstraction } from "../../src/circumscription/abstraction.js";
import { componentsInOrder } from "../../src/circumscription/dependency-graph.js";
import { occurrences, reduced } from "../../src/circumscription/propagation.js";
import { check, closure, correctionSets, entails, models, parseTheory, readTheory } from "../../src/index.js";
import { canonical } from "../helpers/brute-force.js";
import { collect, DATA } from "../helpers/environment.js";
import { contextFor, named } from "../helpers/theory.js";

describe("Janota", () => {
  test("Example 1", async () => {
    expect(await check(parseTheory("!x | y"), [])).toMatchObject({ minimal: true });
    expect(await check(parseTheory("!x | y"), ["y"])).toMatchObject({ minimal: false, smaller: [] });
  });

  test.each([
    ["2", "!x | y", "!y"],
    ["3", "!x | !y | !z", "(!x | !y) & (!x | !z) & (!z | !y)"],
    ["4", "(x -> y) & (w | z)", "!y"],
    ["5", "x -> y | w1 | w2 | w3", "!y"],
  ])("Example %s", async (_, theory, query) => {
    expect(await entails(parseTheory(theory), query)).toMatchObject({ entailed: true });
  });

  test.each([
    ["2 with W1", "-x y", "x y", "y", ["-y"], true],
    ["2 with W2", "-x y", "x y", "y", ["-x -y"], false],
    ["3", "-x -y -z", "x y z", "y z", ["-x", "-y"], false],
    ["4 with {x, y}", "-x y, w z", "x y w z", "y", ["-x -y"], false],
    ["4 with {x, y, z}", "-x y, w z", "x y w z", "y", ["-x -y -z"], true],
    ["5", "-x y w1 w2", "x y w1 w2", "y", ["-x -y"], false],
  ])("the abstraction of Example %s", async (_, clauses, atoms, violated, sets, tooCoarse) => {
    const { theory, literals } = named(clauses, atoms);
    using abstraction = await Abstraction.create(theory, await contextFor());
    for (const set of sets) abstraction.ruleOut(literals(set));
    expect((await abstraction.candidate(literals(violated))) !== undefined).toBe(tooCoarse);
  });

  test("the closure of Example 4", async () => {
    expect((await closure(parseTheory("(x -> y) & (w | z)"))).free).toEqual(["x", "y"]);
  });
});

describe("Ben-Eliyahu-Zohary et al.", () => {
  const running = parseTheory("a | b; b -> a; a | c; a -> d | e | f; e -> f; f -> e");

  test("Reduce", () => {
    const { theory, show } = named("-a -b c d, -c d, -a d", "a b c d");
    expect([...reduced(theory.cnf, Int8Array.of(0, 1, 0, -1, 0))].map(show)).toEqual(["-b d", "d"]);
  });

  test("the components of the running example, sources first", () => {
    const order = [...componentsInOrder(running.cnf, occurrences(running.cnf, 1))].map((atoms) =>
      atoms
        .map((atom) => running.names.get(atom))
        .sort()
        .join(""),
    );
    expect(order.toSorted()).toEqual(["a", "b", "c", "d", "ef"]);
    expect(order.filter((name) => "bad".includes(name))).toEqual(["b", "a", "d"]);
  });

  test("ModuMin and CheckMin on the running example", async () => {
    expect(canonical(await collect(models(running, { all: true })))).toEqual(["a d", "a e f"]);
    expect(["a d", "a e f"]).toContain(canonical(await collect(models(running, { engine: "modumin" })))[0]);
    expect(await check(running, "a,d")).toMatchObject({ minimal: true });
  });

  test("Example 6.1: ModuMin never finds {c, a, d}, but check accepts it", async () => {
    const theory = parseTheory("c; c -> b | a; a -> d; d -> c");
    expect(await collect(models(theory, { engine: "modumin" }))).toEqual([["c", "b"]]);
    for (const model of ["c,b", "c,a,d"]) expect(await check(theory, model)).toMatchObject({ minimal: true });
  });
});

describe.skipIf(!DATA)("the public data", () => {
  const words = (path) => readFileSync(`${DATA}/${path}`, "utf8").trim().split(/\s+/);

  test.each(["automotive01", "berkeleydb", "busybox", "e-shop", "ecos"])("the closure of %s", async (name) => {
    const theory = await readTheory(`${DATA}/feature-models/${name}.dimacs`);
    expect(await closure(theory)).toMatchObject({
      status: "complete",
      free: words(`feature-models/${name}.closure.txt`).map(Number),
    });
  });

  test("mcs gives HSD's diagnoses", async () => {
    const files = readdirSync(`${DATA}/many-vectors`).filter((file) => file.endsWith(".wcnf.gz"));
    const small = files.filter((name) => statSync(`${DATA}/many-vectors/${name}`).size < 8000);
    for (const file of small.filter((name, i) => name.startsWith("c17") || i % 8 === 0)) {
      const sets = await collect(correctionSets(await readTheory(`${DATA}/many-vectors/${file}`)));
      const expected = readFileSync(`${DATA}/many-vectors/${file.replace(".wcnf.gz", ".expected.txt")}`, "utf8")
        .trim()
        .split("\n")
        .map((line) => line.split(" "));
      // The two files number the gates differently, so compare what no renaming changes.
      const shape = (all) =>
        canonical(all.map((set) => set.map((item) => all.filter((other) => other.includes(item)).length)));
      expect(shape(sets), file).toEqual(shape(expected));
    }
    expect(await collect(correctionSets(await readTheory(`${DATA}/many-vectors/c17mut10n.wcnf.gz`)))).toEqual([
      [3],
      [5, 6],
    ]);
  });
});
