import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { cellFinder } from "../../../src/circuit/cells.js";
import { gatesOf } from "../../../src/circuit/circuit.js";
import { describeCircuit } from "../../../src/circuit/describe.js";
import { withPins } from "../../../src/circuit/pins.js";
import { Rates } from "../../../src/circuit/rates.js";
import { parseCircuit } from "../../../src/formats/netlists/read.js";
import { readCircuit } from "../../../src/index.js";
import { assignments } from "../../helpers/brute-force.js";
import { ALL_CELLS, LIBERTY, MODELS, YOSYS_JSON } from "../../helpers/cells.js";
import { respond } from "../../helpers/circuits.js";
import { circdiag, circdiagJson, scratch } from "../../helpers/environment.js";

const { path, write } = scratch();
const gates = (circuit) =>
  Object.fromEntries(gatesOf(circuit).map((gate) => [circuit.gateNames[gate], circuit.gateTypes[gate]]));
const design = (body, ports = "input a, b, c, output y") => `module m(${ports});\n${body}\nendmodule`;
const not = (bit) => 1 - bit;

describe.each([
  ["Liberty", LIBERTY],
  ["Verilog models", MODELS],
])("%s", (_, text) => {
  const circuit = parseCircuit(ALL_CELLS, { library: [text] });

  test("a cell is one gate, and power ports drop out", () => {
    expect(gates(circuit)).toEqual({ u1: "AOI", u2: "MX", u3: "TRI", u4: "ICG", "u5/QN": "SFF" });
    expect(describeCircuit(circuit).inputs.slice(0, 5)).toEqual(["a", "b", "c", "e", "ck"]);
    expect(circuit.netByName.has("power")).toBe(false);
    expect(circuit.warnings[0]).toMatch(/1 flip-flop and 1 latch read as full scan/);
  });

  test("flip-flops and latches keep their controls", () => {
    const name = (net) => circuit.netNames[net];
    const [latch, flipFlop] = circuit.flipFlops;
    expect([latch.name, latch.isLatch, name(latch.clock), latch.edge]).toEqual(["u4", true, "ck", "falling"]);
    expect([flipFlop.name, name(flipFlop.clock), flipFlop.edge, name(flipFlop.reset)]).toEqual([
      "u5",
      "gated",
      "falling",
      "e",
    ]);
    const held = name(latch.output);
    for (const given of assignments(["a", "b", "c", "e", "ck", "q", held])) {
      const { a, b, c, e, ck, q } = given;
      const y = a ? c : not((a & b) | q);
      expect(respond(circuit, given)).toMatchObject({
        y,
        ...(e && { z: not(y) }),
        qn: not(q),
        q_next: e ? 0 : c ? b : y,
        [`${held}_next`]: ck ? given[held] : e,
      });
    }
  });
});

test("names: paths, several outputs, open pins, and no clash with the file's", () => {
  const circuit =
    parseCircuit(`module part(input a, b, output y); FA_X1 add(.A(a), .B(b), .CI(a), .CO(y), .S()); endmodule
    ${design("part p(a, b, n); DFF_X1 f(.D(n), .CK(c), .QN(m)); DFF_X1 g(.D(n), .CK(c), .Q(q)); AND2_X1 u(.A1(m), .A2(q), .ZN(q_next)); assign y = q_next; FILL8 f1();")}`);
  expect(gates(circuit)).toEqual({ "p.add/CO": "FA_X1", "f/QN": "DFF_X1", u: "AND2_X1" });
  expect(circuit.gateNames[circuit.netByName.get("q_next")]).toBe("u");
  expect(describeCircuit(circuit).outputs).toEqual(["y", "f.Q_next", expect.stringMatching(/^q_next~/)]);
});

test("a library wins over the built-in cells, and a body over both", () => {
  const library = [LIBERTY.replace("(MX)", "(MUX2_X1)")];
  const use = design("MUX2_X1 u(.A(a), .B(b), .S(c), .Y(y));");
  const own = (body) => `module MUX2_X1(input A, B, S, output Y); ${body} endmodule ${use}`;
  expect(gates(parseCircuit(use, { library }))).toEqual({ u: "MUX2_X1" });
  expect(gates(parseCircuit(own(""), { library }))).toEqual({ u: "MUX2_X1" });
  expect(gates(parseCircuit(own("and (Y, A, B);"), { library }))).toEqual({ y: "AND" });
});

test("each pin is a site of its own, also where one net enters two", () => {
  const circuit = parseCircuit(
    design(
      "AOI21_X1 u(.A(a), .B1(b), .B2(a), .ZN(n)); DFF_X1 f(.D(a), .CK(c), .Q(q)); NAND2_X1 v(.A1(n), .A2(n), .ZN(y));",
    ),
  );
  const cellOf = cellFinder(circuit);
  expect(Object.fromEntries(Object.keys(gates(withPins(circuit))).map((name) => [name, cellOf(name)]))).toEqual({
    q: "DFF_X1 pin Q",
    "a->u": "AOI21_X1 pin A",
    "a->u#2": "AOI21_X1 pin B2",
    u: "AOI21_X1 pin ZN",
    "a->f": "DFF_X1 pin D",
    "n->v": "NAND2_X1 pin A1",
    "n->v#2": "NAND2_X1 pin A2",
    v: "NAND2_X1 pin ZN",
  });
});

test.each([
  [{ e: 1, f: 0, a: 1, b: 0, y: 1 }, []],
  [{ e: 0, f: 1, a: 1, b: 0, y: 0 }, []],
  ...[0, 1].flatMap((y) => [
    [{ e: 0, f: 0, a: 1, b: 1, y }, []],
    [{ e: 1, f: 1, a: 1, b: 0, y }, []],
  ]),
  [{ e: 1, f: 0, a: 1, b: 0, y: 0 }, ["t", "u"]],
  [{ e: 1, f: 1, a: 0, b: 0, y: 1 }, ["t", "u"]],
])("a bus is unknown when it floats or is fought over, and any driver can spoil it: %j", async (vector, blamed) => {
  const drivers = "\\$_TBUF_ t(.A(a), .E(e), .Y(y)); \\$_TBUF_ u(.A(b), .E(f), .Y(y));";
  const file = write("bus.v", design(drivers, "input a, b, e, f, output y"));
  const observe = Object.entries(vector)
    .map((pair) => pair.join("="))
    .join();
  const { stdout } = await circdiag(["suspects", file, "--observe", observe, "--format", "csv"]);
  expect(stdout.match(/\b[tu]\b/g)?.sort() ?? []).toEqual(blamed);
});

test("BLIF's .gate and .subckt, and Yosys's JSON", () => {
  const blif =
    ".model m\n.inputs a b v\n.outputs y\n.gate NAND2_X1 A1=a A2=b ZN=n VDD=v\n.subckt part i=n o=y\n.cname p\n.end\n";
  const circuit = parseCircuit(blif, {
    library: [".model part\n.inputs i\n.outputs o\n.subckt sg13g2_inv_1 A=i Y=o\n.cname u\n.end\n"],
  });
  expect(gates(circuit)).toEqual({ n: "NAND2_X1", "p.u": "sg13g2_inv_1" });
  const json = parseCircuit(YOSYS_JSON);
  expect(gates(json)).toEqual({ u: "NAND2_X1", "y[0]": "XOR", "y[1]": "VDD" });
  expect(json.gateNames[json.netByName.get("n")]).toBe("u");
  for (const { a, b } of assignments(["a", "b"])) {
    expect(respond(circuit, { a, b })).toEqual({ y: a & b });
    expect(respond(json, { "a[2]": a, "a[1]": b })).toEqual({ "y[0]": not(a & b) ^ a, "y[1]": 1 });
  }
});

test("a netlist may span files, and an error names the right one", async () => {
  const part = (net) => `\nmodule part(input a, output y);\nINV_X1 u(.A(${net}), .ZN(y)); endmodule`;
  const [good, bad, top] = [write("good.v", part("a")), write("bad.v", part("n")), design("part p(a, y);")];
  expect(gates(await readCircuit(write("top.v", top), { library: [good] }))).toEqual({ "p.u": "INV_X1" });
  const including = write("all.v", `\`include "good.v"\n\`include "good.v"\n${top}`);
  expect(gates(await readCircuit(including))).toEqual({ "p.u": "INV_X1" });
  await expect(readCircuit(path("top.v"), { library: [bad] })).rejects.toThrow(
    `${bad}:3: gate p.u (INV_X1 pin A) reads net p.n, which nothing drives`,
  );
});

const broken = (body) => `library (l) {\ncell (X) {\npin (A) { direction : input; }\n${body}\n}\n}`;
const computing = (logic) => broken(`pin (Y) { direction : output; function : "${logic}"; }`);

test("only the cells in use must make sense", () => {
  expect(gates(parseCircuit(design("INV_X1 u(.A(a), .ZN(y));"), { library: [computing("A +")] }))).toEqual({
    u: "INV_X1",
  });
});

test.each([
  [undefined, /circuit:2: module "X" is not defined.* --library FILE/],
  [computing("A +"), /library 1:4: cell X: the function "A \+" ends early/],
  [computing("B"), /:4: cell X: "B" is no pin or state/],
  [computing("!Y"), /depends on itself/],
  [computing("(".repeat(200)), /nested more than 100 deep/],
  [computing("A ".repeat(20_000)), /more than 20,000 characters/],
  [broken("pin (Y) { direction : output; }"), /:4: cell X: pin "Y" has no function/],
  [broken("bus (D) { }"), /its bus group is not supported/],
  [broken("pin (B) {".repeat(30) + "}".repeat(30)), /nested more than 20 deep/],
  [computing("A").slice(0, -3), /library 1:2: this group is never closed/],
  [`library (l) { ${"cell(c){}".repeat(100_001)} }`, /more than 100,000 cells/],
  [
    "`celldefine\nmodule X(input A, output Y); not (Y, n); endmodule",
    /library 1:2: cell X: nothing drives its output Y/,
  ],
  ["`celldefine\nmodule X(input A, output Y); X x(A, Y); endmodule", /more than 1000 nets and gates/],
  ["`define A `A\n`A", /library 1:2: macros nest more than 50 deep/],
  ["a,b\n0,1", /--library takes Liberty, Verilog or BLIF/],
])("refused: %#", (text, message) => {
  expect(() => parseCircuit(design("X u(.A(a), .Y(y));"), { library: text && [text] })).toThrow(message);
});

test("an error in Yosys's JSON has its line, and is not taken for swapped operands", async () => {
  const { stderr } = await circdiag(["info", write("bad.json", YOSYS_JSON.replace("NAND2_X1", "ODD"))]);
  const line = YOSYS_JSON.split("\n").findIndex((text) => text.includes('"u"')) + 1;
  expect(stderr).toMatch(new RegExp(`bad.json:${line}: module "ODD" .* --library FILE$`));
});

test("options are checked", async () => {
  expect(() => parseCircuit("", { libary: [] })).toThrow(/no option "libary". Did you mean/);
  await expect(readCircuit("c17", { library: "cells.lib" })).rejects.toThrow(/library takes an array of strings/);
});

describe("users are told the cell", () => {
  const text = design("NAND2_X1 u(.A1(a), .A2(b), .ZN(n)); AOI21_X1 v(.A(c), .B1(n), .B2(a), .ZN(y));");
  const args = [write("two.v", text), "--observe", "a=1,b=1,c=0,y=0"];

  test("in tables, JSON and the report", async () => {
    expect((await circdiag(["locate", ...args])).stdout).toContain("u/1 (NAND2_X1 pin ZN)");
    expect(JSON.stringify(await circdiagJson(["locate", ...args]))).toContain('"cell":"NAND2_X1 pin A1"');
    expect((await circdiag(["suspects", ...args])).stdout).toContain("v (AOI21_X1 pin ZN)");
    expect((await circdiag(["explain", ...args, "--diagnosis", "u"])).stdout).toContain(
      "u (NAND2_X1 pin ZN) accounts for y",
    );
    await circdiag(["report", ...args, "-o", path("page.html")]);
    const page = readFileSync(path("page.html"), "utf8");
    expect(page).toContain("v: AOI21_X1 pin ZN, A=c, B1=n, B2=a");
    expect(page.match(/>(AOI21|NAND2)<\/text>/g)).toEqual([">AOI21</text>"]);
  });

  test("rates go by its type, or else by the plain gate that it is", () => {
    const circuit = parseCircuit(text);
    const rates = new Rates(circuit);
    rates.set("AOI21_X1", 0.2, {});
    rates.set("nand", 0.3, {});
    expect(gatesOf(circuit).map((gate) => rates.of(gate))).toEqual([0.3, 0.2]);
  });
});
