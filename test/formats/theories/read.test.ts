import { describe, expect, test } from "vitest";
import { check, correctionSets, entails, models, parseTheory } from "../../../src/index.js";
import { InputError } from "../../../src/support/errors.js";
import { canonical } from "../../helpers/brute-force.js";
import { collect, scratch } from "../../helpers/environment.js";

const all = async (text, options = {}) =>
  canonical(await collect(models(parseTheory(text), { all: true, ...options })));

test.each([
  ["plain", "p cnf 3 2\n1 2 0\n-1 3 0\n", []],
  ["clauses across lines", "p cnf 3 2\r\n1\r\nc between\r\n2 0 -1\t3\r\n0", []],
  ["SATLIB's trailer", "c x\np cnf 3  2 \n 1 2 0\n-1 3 0\n%\n0\n\n", []],
  [
    "too few clauses in the header",
    "p cnf 3 1\n1 2 0\n-1 3 0\n",
    ["theory:1: the header says 1 clause, but there are 2"],
  ],
  ["too many", "p cnf 3 99999999999\n1 2 0\n-1 3 0\n", [expect.stringContaining("but there are 2")]],
  ["too few atoms", "p cnf 2 2\n1 2 0\n-1 3 0\n", ["theory:1: the header says 2 atoms, but there are 3"]],
  ["no last 0", "p cnf 3 2\n1 2 0\n-1 3", ["theory:3: the last clause has no closing 0"]],
  ["no header", "1 2 0\n-1 3 0\n", ['theory:1: there is no "p cnf" header']],
])("DIMACS: %s", async (_, text, warnings) => {
  expect([await all(text), parseTheory(text).warnings]).toEqual([["1 3", "2"], warnings]);
});

test.each([
  ["w, g and v lines", "p circ\nw -1\ng 2\nv 1 ab\n-2 1 0\n1 3 0\nn 3\n", ["1 2", "1 2 3", "3"]],
  ["a maximised atom", "p circ\nw 1\nw 2\n-1 -2 0\nn 2\n", ["1", "2"]],
  ["a query", "p circ\nw -1\nw -2\nq 3\n1 2 0\n-2 -3 0\nn 3\n", ["1 3"]],
  ["a query that no minimal model meets", "p circ\nw -1\nq 1\nn 1\n", []],
  ["a cardinality constraint", "p ccnf -\no 1 2 3 0\n+ 2 1 2 3 0\n", ["1 2", "1 3", "2 3"]],
  ["maximising, with a care atom", "p ccnf +\no 1 2 0\nC 3 0\n+ 2 -1 -2 -3 0\n", ["1", "2", "3"]],
  ["a bound that cannot be met", "p ccnf -\no 1 0\n+ 3 1 2 0\n", []],
])("circumscriptino's formats: %s", async (_, text, expected) => {
  for (const engine of ["circ", "circ-reduct", "core"]) expect(await all(text, { engine })).toEqual(expected);
});

test.each([
  ["CNF", "p cnf 1 3\n1 0\n-1 0\n1 0\n", [[2], [1, 3]]],
  ["old WCNF", "p wcnf 2 3 10\n10 1 2 0\n1 -1 0\n1 -2 0\n", [[2], [3]]],
  ["new WCNF", "c new\n1 -1 0\nh 1 2 0\n1 -2 0\n", [[1], [3]]],
])("mcs reads %s", async (_, text, expected) => {
  expect(canonical(await collect(correctionSets(parseTheory(text))))).toEqual(canonical(expected));
});

test("the text form: precedence, line breaks, comments and quoted names", async () => {
  expect(await all('a | b & c -> d -> "e-1"  # note\nb & (c\n  & d) &\n  true.')).toEqual(["b c d e-1"]);
  expect(await all("c | p\np -> q")).toEqual(["c", "p q"]);
});

describe("lists of atoms", () => {
  const { write } = scratch();
  const TEXT = "c 1 first\nc 2 second\np cnf 3 1\n1 2 3 0\n";

  test.each([
    [{ minimize: "1-2", vary: "3" }, ["3"]],
    [{ minimize: "first, second", vary: "rest" }, ["3"]],
    [{ minimize: `@${write("list", "1,\n2\n")}`, vary: write("bare", "3") }, ["3"]],
    [{ minimize: "1,2" }, ["1", "2", "3"]],
    [{ minimize: "1", fix: "2" }, ["2", "2 3", "3"]],
    [{ fix: "1" }, ["1", "2", "3"]],
    [{ minimize: "", vary: "rest" }, ["1", "1 2", "1 2 3", "1 3", "2", "2 3", "3"]],
  ])("%j", async (options, expected) => expect(await all(TEXT, options)).toEqual(expected));

  test.each([
    [{ minimize: "4" }, "--minimize: there is no atom 4: theory has 3 atoms"],
    [{ vary: "frist" }, "Did you mean first?"],
    [{ minimize: "3-1" }, "runs backwards"],
    [{ minimize: "1,2", vary: "2" }, "atom 2 is in both --minimize and --vary"],
    [{ minimize: "rest", vary: "rest" }, "cannot both"],
  ])("%j is refused", (options, message) => expect(all(TEXT, options)).rejects.toThrow(message));

  test("a query and a model take names and numbers", async () => {
    expect(await entails(parseTheory(TEXT), "first -> -2")).toMatchObject({ entailed: true });
    expect(await check(parseTheory(TEXT), "v -1 2 -3 0")).toMatchObject({ minimal: true });
    await expect(entails(parseTheory(TEXT), "1 & (2 |")).rejects.toThrow("--query:1:9: expected an atom");
  });
});

test.each([
  ["p cnf 2 2\n1 x 0\n", 'theory:2: expected a literal, found "x"'],
  ["p cnf 2 3\n1 2 0\n-1", "theory:3: this list has no closing 0"],
  ["p cnf 99999999999 1\n1 0\n", "theory:1: 99999999999 is more than the limit"],
  ["p cnf 2 1\ne 1 2 0\n", 'theory:2: lines of kind "e" (existential quantifiers) are not supported'],
  ["p circ\nw -1\na 1 0\n", 'theory:3: lines of kind "a"'],
  ["p circ\nw -1\ng 1\n", "atom 1 has two roles"],
  ["p edge 2 1\n", 'the format "p edge" is not supported'],
  ["a & & b", 'theory:1:5: expected an atom, "!" or "(", found "&"'],
  ["a\n(b | c", 'theory:2:7: expected an operator or the ")" for line 2, column 1'],
  ["(".repeat(100_000), "nested more than 200 deep"],
])("a bad theory is refused: %#", (text, message) => {
  expect(() => parseTheory(text)).toThrow(InputError);
  expect(() => parseTheory(text)).toThrow(message);
});
