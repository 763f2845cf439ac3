import { expect, test } from "vitest";
import { correctionSets, models, parseTheory } from "../../../src/index.js";
import { circdiag, collect, scratch } from "../../helpers/environment.js";

const { write } = scratch();

test.each(["p cnf", "p cnf 2"])("%j may leave out counts", async (header) => {
  expect((await collect(models(parseTheory(`${header}\n1 2 0`), { all: true }))).sort()).toEqual([[1], [2]]);
});

test("mcs refuses what may be CNF or soft clauses, until a header or the ending tells", async () => {
  const text = "3 1 0\n3 -1 0\n";
  expect(() => correctionSets(parseTheory(text))).toThrow("a literal (CNF) or a weight (WCNF)");
  for (const theory of [parseTheory(`p wcnf\n${text}`), parseTheory(text, { file: "f.wcnf" })])
    expect((await collect(correctionSets(theory))).sort()).toEqual([[1], [2]]);
  expect(await collect(correctionSets(parseTheory(`p cnf\n${text}`)))).toEqual([[]]);
});

test("the name of a negative literal shows where its atom is false", async () => {
  const file = write("t.circ", "p circ\nw -1\nw -2\nv -1 off\nv 2 b\n1 2 0\n");
  const { stdout } = await circdiag(["models", file, "--all"]);
  expect(stdout.match(/\{.*\}/g).sort()).toEqual(["{1}", "{off, b}"]);
});

test("an assumed encoding is named", () => {
  expect(parseTheory(Buffer.from("p cnf\nc 1 \xe9\n1 0", "latin1")).warnings).toEqual([
    expect.stringContaining("Windows-1252"),
  ]);
});
