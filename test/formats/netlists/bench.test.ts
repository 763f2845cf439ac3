import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { SHIPPED } from "../../../bench/lib/generators.js";
import { parseCircuit } from "../../../src/formats/netlists/read.js";
import { parseDevices } from "../../../src/formats/observations/read.js";
import { readCircuit } from "../../../src/index.js";
import { InputError } from "../../../src/support/errors.js";
import { Random } from "../../../src/support/random.js";
import { benchText, circuits, seeded } from "../../helpers/arbitraries.js";
import { assignments, evaluate } from "../../helpers/brute-force.js";
import { respond } from "../../helpers/circuits.js";

test("any order of lines and any letter case give the same function", () =>
  fc.assert(
    fc.property(circuits(), fc.nat(), (model, seed) => {
      const lines = benchText(model).split("\n");
      const circuit = parseCircuit(new Random(seed).sample(lines, lines.length).join("\r\n").toLowerCase());
      for (const inputs of assignments(model.inputs)) {
        const values = evaluate(model, inputs);
        expect(respond(circuit, inputs)).toEqual(Object.fromEntries(model.outputs.map((net) => [net, values[net]])));
      }
    }),
    seeded(200),
  ));

test("an input that is an output, a net read twice, BUFF and a wide XNOR", () => {
  const circuit = parseCircuit("INPUT(a)\nINPUT(b)\nOUTPUT(a)\nOUTPUT(y)\nc = BUFF(b)\ny = XNOR(a, a, c, b, b)");
  expect(respond(circuit, { a: 1, b: 1 })).toEqual({ a: 1, y: 0 });
});

test.each([
  [
    "INPUT(G19)\nOUTPUT(G22)\nG22 = NOT(G91)",
    "x.bench:3:11: gate G22 reads net G91, which nothing drives. Did you mean G19?",
  ],
  ["INPUT(a)\nOUTPUT(out)", "x.bench:2:8: nothing drives the output out."],
  ["INPUT(a)\ny = NOT(a)\ny = BUF(a)", "x.bench:3:1: net y is driven twice: it is already driven on line 2"],
  [
    "INPUT(a)\na = NOT(a)",
    "x.bench:2:1: net a is driven twice: it is already declared an input or a flip-flop on line 1",
  ],

  ["INPUT(a)\ny = NADN(a, a)", 'x.bench:2:5: unknown gate type "NADN". Did you mean NAND?'],
  ["INPUT(a)\ny = NOT(a, a)", "x.bench:2:5: NOT takes 1 input, but has 2 here"],
  ["INPUT(a)\ny = AND()", "x.bench:2:5: AND takes at least 1 input, but has 0 here"],
  ["INPUT(a\n", 'x.bench:1:8: expected ")", found the end of the line'],
  [" \n", "x.bench:1: the file is empty"],
  ["# nothing\n", "x.bench:1: the netlist is empty"],
])("%j is refused with its place and cause", (text, message) => {
  expect(() => parseCircuit(text, { file: "x.bench" })).toThrow(InputError);
  expect(() => parseCircuit(text, { file: "x.bench" })).toThrow(message);
});

test("a cycle is read, and refused with its place where rows are vectors", () => {
  const circuit = parseCircuit("INPUT(a)\nx = AND(a, z)\ny = NOT(x)\nz = NOT(y)", { file: "x.bench" });
  expect(() => parseDevices(circuit, "a\n1")).toThrow("x.bench:2:1: the gates form a cycle: x -> y -> z -> x");
});

test.each(Object.keys(SHIPPED))("circuits/%s.bench is what its generator writes", (name) => {
  expect(readFileSync(`circuits/${name}.bench`, "utf8")).toBe(SHIPPED[name]());
});

const bits = (name, width, value) =>
  Object.fromEntries(Array.from({ length: width }, (_, i) => [name + i, Math.floor(value / 2 ** i) % 2]));

test.each([
  ...[4, 8, 16].map((n) => [`mult${n}`, n, () => ({}), (a, b) => bits("p", 2 * n, a * b)]),
  ...[4, 32].map((n) => [
    `adder${n}`,
    n,
    (c) => ({ cin: c % 2 }),
    (a, b, c) => ({ ...bits("s", n, a + b + (c % 2)), cout: Number(a + b + (c % 2) >= 2 ** n) }),
  ]),
  [
    "alu8",
    8,
    (c) => bits("op", 2, c),
    (a, b, c) => {
      const y = [(a + b) % 256, a & b, a | b, a ^ b][c];
      return { ...bits("y", 8, y), zero: Number(y === 0) };
    },
  ],
])("%s does its arithmetic", async (name, width, controls, expected) => {
  const circuit = await readCircuit(name);
  const random = new Random(1);
  for (let i = 0; i < 200; i++) {
    const [a, b, c] = [random.below(2 ** width), random.below(2 ** width), random.below(4)];
    expect(respond(circuit, { ...bits("a", width, a), ...bits("b", width, b), ...controls(c) })).toEqual(
      expected(a, b, c),
    );
  }
});
