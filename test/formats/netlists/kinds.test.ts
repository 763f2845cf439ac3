import { describe, expect, test } from "vitest";
import { describeCircuit } from "../../../src/circuit/describe.js";
import { diagnose } from "../../../src/diagnosis/diagnose.js";
import { parseCircuit } from "../../../src/formats/netlists/read.js";
import { createDevice } from "../../../src/tester/device.js";
import { assignments, canonical } from "../../helpers/brute-force.js";
import { inputNames, respond } from "../../helpers/circuits.js";
import { collect } from "../../helpers/environment.js";
import { dxcModel } from "../../helpers/samples.js";

const verilog = (body, others = "") => `module m(input a, b, output y); ${body} endmodule ${others}`;
const blif = (body, others = "") => `.model m\n.inputs a b\n.outputs y\n${body}\n.end\n${others}`;
const bench = (body) => `INPUT(a)\nINPUT(b)\nOUTPUT(y)\n${body}`;

test.each([
  ["attribute strings", verilog('(* src = "x*)y" *) and g(y, a, b);')],
  ["delays", verilog("wire #1 w = a; and #1e-1 (v, w, b); buf #(1:2:3, (4)) (y, v);")],
  ["arrays of gates", verilog("wire [1:0] n; nand g[1:0] (n, {a, b}, 1'b1); nor (y, n[0], n[1]);")],
  [
    "arrays of modules",
    verilog(
      "wire [1:0] n; p u[0:1] ({a, b, b, a}, n); assign y = n[1] ^ a ^ (a & b) ^ n[0] ^ b;",
      "module p(input [1:0] i, output o); assign o = i[1]; endmodule",
    ),
  ],
  ["ranges", verilog("localparam W = 2; wire [(W*2-4):-1] w = {a, b}; assign y = &w[-1 +: W];")],
  ["replication", verilog("wire [1:0] w = {2'd2{a}}; assign y = w[1] & b;")],
  [
    "narrow connections",
    verilog("p u({a, b}, y);", "module p(input [2:0] i, output [1:0] o); assign o = i == 3; endmodule"),
  ],
  [
    "wide connections",
    verilog(
      "wire [1:0] w; p u({b, a}, w); assign y = b & w == 1;",
      "module p(input i, output o); assign o = i; endmodule",
    ),
  ],
  ["a look-up table", verilog("LUT3 #(.INIT(8'h80)) l(.I0(a), .I1(b), .I2(1'b1), .O(y));")],
  ["defparam", verilog("LUT2 l(y, a, b); defparam l.INIT = 4'h8;")],
  ["deep nesting", verilog(`assign y = ${"(a & b) | (".repeat(700)}a & b${")".repeat(700)};`)],
  [
    "unused modules",
    verilog(
      "and (y, a, b);",
      "module t(output y); bufif1 (y, y, y); always #5 $stop; endmodule primitive u(o, i); table 0 : 1; endtable endprimitive",
    ),
  ],
  [
    "power pins",
    "module m(input a, b, output y, inout VPWR); p u(y, a, b, VPWR); endmodule module p(output y, input a, b, inout v); and (y, a, b); endmodule",
  ],
  ["a dead gate", bench("y = AND2(a, b)\nspare = NOT(floating)")],
  ["NXOR and PINPUT", "PINPUT(a)\nPINPUT(b)\nPOUTPUT(y)\ne = NXOR(a, b)\ny = AND(e, a)"],
  [
    "BLIF parts",
    blif(
      ".subckt n i=a j=b o=m\n.subckt n i=m j=m o=y",
      ".model n\n.inputs i j\n.outputs o\n.names i j t\n11 1\n.names t o\n0 1\n.end",
    ),
  ],
  ["BLIF cells", blif(".subckt LUT2 I0=a I1=b O=n\n.param INIT 0010\n.subckt $_XOR_ A=a B=n Y=y")],
  ["inferred ports", ".names a b y\n11 1"],
])("%s", (_, text) => {
  const circuit = parseCircuit(text, { top: "m" });
  expect(describeCircuit(circuit).inputs).toEqual(["a", "b"]);
  for (const { a, b } of assignments(["a", "b"])) expect(respond(circuit, { a, b })).toEqual({ y: a & b });
});

test("XML with a namespace prefix", () => {
  const prefixed = dxcModel().replace(/<(\/?)(?=\w)/g, "<$1dx:");
  expect(describeCircuit(parseCircuit(prefixed))).toEqual(describeCircuit(parseCircuit(dxcModel())));
});

test("a constant without a size is as wide as it needs to be", () => {
  const circuit = parseCircuit("module m(input [5:0] a, output y); assign y = 'h100000000 >> a; endmodule");
  expect([respond(circuit, { "a[5]": 1 }).y, respond(circuit, {}).y]).toEqual([1, 0]);
});

describe("unknown values", () => {
  const EXDC = ".names a b y\n11 1\n.exdc\n.inputs a b\n.outputs y\n.names a b y\n00 1";
  const READ_EXDC = `.outputs z\n.names y z\n0 1\n${EXDC}`;

  test.each([
    [blif(".names $undef\n.names $undef y\n1 1"), { a: 0, b: 0, y: 1 }, [""]],
    [blif(".names $undef\n.names $undef $undef y\n10 1"), { a: 0, b: 0, y: 1 }, [""]],
    [verilog("assign y = ^{2{1'bx}};"), { a: 0, b: 0, y: 1 }, [""]],
    [verilog("assign y = a & 1'bz;"), { a: 1, b: 0, y: 1 }, [""]],
    [verilog("assign y = a & 1'bz;"), { a: 0, b: 0, y: 1 }, ["y"]],
    [verilog("\\$_AND_ g(.A(a), .B(), .Y(y));"), { a: 1, b: 0, y: 1 }, [""]],
    [blif(EXDC), { a: 0, b: 0, y: 1 }, [""]],
    [blif(EXDC), { a: 1, b: 0, y: 1 }, ["y"]],
    [blif(READ_EXDC), { a: 0, b: 0, y: 1, z: 1 }, [""]],
    [blif(READ_EXDC), { a: 0, b: 0, y: 0, z: 0 }, ["y", "z"]],
  ])("%#", async (text, vector, expected) => {
    const circuit = parseCircuit(text);
    expect(describeCircuit(circuit)).toMatchObject({
      inputs: ["a", "b"],
      warnings: [expect.stringContaining("unknown")],
    });
    const [result] = await collect(diagnose(circuit, [createDevice(circuit, "d", [vector])]));
    expect(result.size === 0 ? [""] : canonical([...result.diagnoses()])).toEqual(expected);
  });

  test("there is none where nothing reads it", () => {
    expect(parseCircuit(blif(".names $undef\n.names a y\n1 1")).inputCount).toBe(2);
    expect(parseCircuit(verilog("assign y = {1'bx, a};")).inputCount).toBe(2);
  });
});

describe("flip-flops", () => {
  const design = (body) => `module m(input c, r, e, d, output q); ${body} endmodule`;

  test.each([
    design("reg q = 1; always @(negedge c or negedge r) if (!r) q <= 0; else if (e) q <= d;"),
    design(
      "reg q; initial q = 1; always @(negedge r, negedge c) begin if (r == 0) q <= 0; else begin q <= q; if (e) q <= d; end end",
    ),
    design("\\$_DFFE_NN0P_ #(.INIT(1)) f(.C(c), .R(r), .E(e), .D(d), .Q(q));"),
    design("(* init = 1'h1 *) (* keep *) wire q; \\$_DFFE_NN0P_ f(.C(c), .R(r), .E(e), .D(d), .Q(q));"),
    ".model m\n.inputs c r e d\n.outputs q\n.subckt $_DFFE_NN0P_ C=c R=r E=e D=d Q=q\n.param INIT 1\n.end",
  ])("keep their clock, start value and reset: %#", (text) => {
    const circuit = parseCircuit(text);
    const [{ output, next, clock, edge, start, set, reset }] = circuit.flipFlops;
    expect([output, next, clock].map((net) => circuit.netNames[net])).toEqual(["q", "q_next", "c"]);
    expect([edge, start, set, describeCircuit(circuit).gates]).toEqual(["falling", 1, undefined, 0]);
    for (const inputs of assignments(inputNames(circuit))) {
      const { r, e, d, q } = inputs;
      expect(respond(circuit, inputs).q_next).toBe(r & (e ? d : q));
      expect(Object.values(respond({ ...circuit, outputs: [reset] }, inputs))).toEqual([1 - r]);
    }
  });

  test("made of switches, and only when wired as one", () => {
    const text =
      "module dff(CK, Q, D); input CK, D; output Q; trireg NQ, M; nmos (M, D, NCK); not (NM, M); nmos (NQ, NM, CK); not (Q, NQ); not (NCK, CK); endmodule module m(input c, a, output y); dff f(c, q, d); nand (d, a, q); not (y, q); endmodule";
    expect(describeCircuit(parseCircuit(text))).toMatchObject({
      inputs: ["c", "a", "q"],
      outputs: ["y", "d"],
      gates: 2,
    });
    expect(() => parseCircuit(text.replace("D, NCK", "D, CK"))).toThrow('"nmos" is not supported');
  });
});

test.each([
  ["(edif m (edifVersion 2 0 0))", /x:1: this is EDIF/],
  ["-- a gate\nLIBRARY ieee;\nentity m is end;", /x:1: this is VHDL/],
  ['/* cells */\nlibrary ("demo") { }', /x:1: this is a Liberty library/],
  [verilog("p u(y);", "module p(output y);\nalways @* y = 1; endmodule"), /x:2: this always block/],
  [
    verilog("p #(3) u(y);", "module p(output y); parameter V = 0; assign y = V; endmodule"),
    /an instance with parameters/,
  ],
  [verilog("always @(posedge a) begin t = b; y = t; end"), /this always block/],
  [verilog("LUT2 l(y, a, b);"), /LUT2 needs its table/],
  [verilog("", "module n(input c, output reg [1:0] q); always @(posedge c) q <= ~q; endmodule"), /several modules/],
  [blif(".subckt m a=a b=b y=y"), /model m contains itself/],
  [blif(".subckt $_NOT_ B=a Y=y"), /x:4: \$_NOT_ has no port "B"/],
])("refused: %#", (text, message) => {
  expect(() => parseCircuit(text, { file: "x" })).toThrow(message);
});
