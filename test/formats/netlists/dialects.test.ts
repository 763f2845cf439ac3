import { readdirSync, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { execa } from "execa";
import { describe, expect, test } from "vitest";
import { describeCircuit } from "../../../src/circuit/describe.js";
import { diagnose } from "../../../src/diagnosis/diagnose.js";
import { parseCircuit } from "../../../src/formats/netlists/read.js";
import { readCircuit } from "../../../src/index.js";
import { InputError } from "../../../src/support/errors.js";
import { createDevice } from "../../../src/tester/device.js";
import { assignments, canonical } from "../../helpers/brute-force.js";
import { inputNames, outputNames, portsOf, respond, signature } from "../../helpers/circuits.js";
import { circdiag, collect, DATA, installed, scratch } from "../../helpers/environment.js";
import { NETLISTS } from "../../helpers/samples.js";

const { path, write } = scratch();

describe.each(Object.entries(NETLISTS))("the sample in %s", (format, text) => {
  test("has its function, whatever the file is called", () => {
    const circuit = parseCircuit(text.replaceAll("\n", "\r\n"));
    for (const { a, b, c } of assignments(["a", "b", "c"]))
      expect(respond(circuit, { a, b, c })).toEqual({ y: (a & ~b) | c, z: a ^ b ^ c });
  });

  test("is read through gzip from standard input", async () => {
    const { stdout } = await circdiag(["info", "-", "--format", "json"], { input: gzipSync(text) });
    expect(JSON.parse(stdout)).toMatchObject({ inputs: ["a", "b", "c"], outputs: ["y", "z"] });
  });

  test.skipIf(format === "aag").each(["auto", "core"])("has the same gates to blame, by %s", async (engine) => {
    const circuit = parseCircuit(text);
    const device = createDevice(circuit, "d", [{ a: 1, b: 0, c: 0, y: 0, z: 0 }]);
    const [result] = await collect(diagnose(circuit, [device], { all: true, engine }));
    expect(canonical([...result.diagnoses()])).toEqual(["t z", "y z"]);
  });
});

describe(".bench dialects", () => {
  const MUX = "INPUT(p)\nINPUT(q)\nINPUT(r)\nOUTPUT(y)\ny = mux(p, q, r)";

  test.each([
    ["s,d0,d1", ({ p, q, r }) => (p ? r : q)],
    ["s,d1,d0", ({ p, q, r }) => (p ? q : r)],
    ["(d0, d1, s)", ({ p, q, r }) => (r ? q : p)],
  ])("MUX as %s", (muxOrder, expected) => {
    for (const inputs of assignments(["p", "q", "r"]))
      expect(respond(parseCircuit(MUX, { muxOrder }), inputs).y).toBe(expected(inputs));
  });

  test("MUX without an order shows all three", () => {
    expect(() => parseCircuit(MUX)).toThrow(/circuit:5:5: .*s,d0,d1.*s,d1,d0.*d0,d1,s/);
  });

  test("every LUT of three inputs", () => {
    for (let table = 0; table < 256; table++) {
      const circuit = parseCircuit(MUX.replace("mux", `LUT 0x${table.toString(16)}`));
      for (const { p, q, r } of assignments(["p", "q", "r"]))
        expect(respond(circuit, { p, q, r }).y).toBe((table >> (p + 2 * q + 4 * r)) & 1);
    }
  });

  test("odd names, and a vdd that the file drives", () => {
    const circuit = parseCircuit("INPUT(vdd)\nOUTPUT(u/a.b[0]$)\nINPUT_1 = vdd\nu/a.b[0]$ = AND(INPUT_1, VDD)");
    expect([0, 1].map((vdd) => respond(circuit, { vdd })["u/a.b[0]$"])).toEqual([0, 1]);
  });
});

test.each([
  ["bench", "INPUT(a)\nOUTPUT(y)\nq = DFFRSE(d, gnd, gnd, gnd, gnd)\nd = AND(a, q)\ny = NOT(q)", "d"],
  ["BLIF", ".model m\n.inputs a\n.outputs y\n.latch d q re clk 0\n.names a q d\n11 1\n.names q y\n0 1\n.end", "d"],
  [
    "Verilog",
    "module ff(input C, D, output reg Q); always @(posedge C) Q <= D; endmodule\nmodule m(input a, output y); ff f(.C(a), .D(d), .Q(q)); and(d, a, q); not(y, q); endmodule",
    "d",
  ],
  ["AIGER", "aag 3 1 1 1 1\n2\n4 6\n5\n6 2 4\ni0 a\nl0 q\no0 y\n", "q_next"],
])("a flip-flop in %s is read as full scan", (_, text, data) => {
  const circuit = parseCircuit(text);
  expect(describeCircuit(circuit)).toMatchObject({
    inputs: ["a", "q"],
    outputs: ["y", data],
    flipFlops: 1,
    warnings: [expect.stringContaining("full scan")],
  });
  expect(respond(circuit, { a: 1, q: 1 })).toEqual({ y: 0, [data]: 1 });
});

test.each([
  ["a & b | ~c", ({ a, b, c }) => (a & b) | (~c & 3)],
  ["a | b ^ c & a", ({ a, b, c }) => a | (b ^ (c & a))],
  ["a ~^ b", ({ a, b }) => ~(a ^ b) & 3],
  ["a[0] ? b : a[1] ? c : 2'b10", ({ a, b, c }) => (a & 1 ? b : a & 2 ? c : 2)],
  ["{a[0], ~|b}", ({ a, b }) => 2 * (a & 1) + Number(b === 0)],
  ["{2{a[1]}} & b", ({ a, b }) => (a & 2 ? b : 0)],
  ["~a[0]", ({ a }) => ~(a & 1) & 3],
  ["!a || b == c", ({ a, b, c }) => Number(!a || b === c)],
  ["8'hb4 >> {a[0], b}", ({ a, b }) => (0xb4 >> (4 * (a & 1) + b)) & 3],
  ["a << 1", ({ a }) => (a << 1) & 3],
])("assign y = %s", (expression, expected) => {
  const circuit = parseCircuit(
    `module m(input [1:0] a, b, input [0:1] up, output [1:0] y); wire [2:1] c = up; assign y = ${expression}; endmodule`,
  );
  for (const inputs of assignments(inputNames(circuit))) {
    const bus = (values, high, low) => 2 * values[high] + values[low];
    const given = { a: bus(inputs, "a[1]", "a[0]"), b: bus(inputs, "b[1]", "b[0]"), c: bus(inputs, "up[0]", "up[1]") };
    expect(bus(respond(circuit, inputs), "y[1]", "y[0]")).toBe(expected(given));
  }
});

test("nets inside instances go by their path, and clashing names stay apart", () => {
  const text =
    "module two(i, o); input i; output o; not(n, i); not(o, n); endmodule module m(input a, output y); two u(a, \\u.n ); two v(\\u.n , y); endmodule";
  expect(parseCircuit(text).netNames.map((name) => name.replace(/~\d+/, "~"))).toEqual([
    "a",
    "u.n~",
    "u.n",
    "v.n",
    "y",
  ]);
});

const doubling = Array.from(
  { length: 60 },
  (_, i) => `module m${i + 1}(input a); m${i} x(a); m${i} y(a); endmodule`,
).join("\n");

test.each([
  [
    "module m(input a, output reg y);\nalways @(*) y = a;\nendmodule",
    /x:2: this always block is not gate-level.*yosys -p "read_verilog x;/,
  ],
  ["module m(input a, b, output y);\n\nassign y = a + b; endmodule", /x:3: the operator "\+" is not gate-level/],
  ["module m(input a, output y);\nnadn g(y, a); endmodule", /x:2: module "nadn" is not defined.*Did you mean nand/],
  ["module m(input [1:0] a, output y);\nnot(y, a); endmodule", /x:2: a terminal of not has 1 bit, but is given 2/],
  ["module m(input [1:0] a, output y); not(y, a[2]); endmodule", /"a" is declared \[1:0\], so it has no \[2\]/],
  ["module m(input a); endmodule\nmodule n(input a); endmodule", /x:2: several modules.*--top/],
  ["module m(input a); m u(a); endmodule", /contains itself/],
  ["module m(input a);\n/* open", /x:2: this "\/\*" is never closed/],
  ["module m(input [999999999:0] a); endmodule", /more than the limit/],
  [`module m(input a, output y); assign y = ${"(".repeat(100_000)}`, /nested more than 1,000 deep/],
  [`module m0(input a); not(n, a); endmodule\n${doubling}`, /flattened, m60 has more than 10,000,000/],
  [".model m\n.inputs a\n.names a y\n11 1\n", /x:4: expected 1 input value/],
  [".model m\n.inputs a\n.names a y\n1 1\n0 0\n", /x:5: this cover mixes/],
  [".model m\n.subckt and2 a=b\n", /x:2: model "and2" is not defined/],
  ["aag 99999999999 1 0 0 0\n", /x:1: the header counts 99999999999 variables/],
  ["aig 9000000 9000000 0 0 0\n", /x:1: the header counts more than the file can hold/],
  ["aag 3 1 0 1 1\n2\n6\n6 2 4\n", /x:4: literal 4 is used, but nothing defines it/],
  ["aig 3 2 0 1 1\n6\n\x02", /damaged or cut short/],
  ["INPUT(a)\ny = LUT 0x7 (a)", /x:2:9: the table has more than the 2 bits/],
])("a bad netlist is refused: %#", (text, message) => {
  expect(() => parseCircuit(text, { file: "x" })).toThrow(InputError);
  expect(() => parseCircuit(text, { file: "x" })).toThrow(message);
});

test("a gzip bomb and damaged gzip are refused", async () => {
  const member = gzipSync(Buffer.alloc(64 << 20, " "));
  await expect(readCircuit(write("bomb.gz", Buffer.concat(Array(200).fill(member))))).rejects.toThrow(
    "unpacks to more than 500 MiB",
  );
  await expect(readCircuit(write("cut.gz", gzipSync(NETLISTS.bench).subarray(0, 30)))).rejects.toThrow(
    "the gzip data is damaged",
  );
});

describe.skipIf(!DATA)("files that other people wrote", () => {
  const read = (name) => readCircuit(`${DATA}/dialects/${name}`, { muxOrder: "s,d0,d1" });

  test("all load, but for the one that reads an undeclared net", async () => {
    const names = ["bench", "netlists"].flatMap((folder) =>
      readdirSync(`${DATA}/dialects/${folder}`).map((file) => `${folder}/${file}`),
    );
    for (const name of names.filter((file) => !file.endsWith("b01_C.blif")))
      expect(describeCircuit(await read(name)).gates, name).toBeGreaterThan(2);
    await expect(read("netlists/b01_C.blif")).rejects.toThrow(/b01_C.blif:\d+: .*net LINE1, which nothing drives/);
  });

  test.each([
    ["c17.v", undefined],
    ["c17.aag", undefined],
    ["c17.aig", ["G1", "G2", "G3", "G4", "G5"]],
  ])("%s simulates like c17.bench", async (name, inputs) => {
    expect(signature(await read(`netlists/${name}`), { inputs })).toEqual(signature(await readCircuit("c17")));
  });

  test.each(["b01.blif", "s27.v"])("%s simulates like its .bench", async (name) => {
    const original = await read(`bench/${name.split(".")[0]}.bench`);
    const other = await read(`netlists/${name}`);
    const outputs =
      name === "b01.blif" ? ["OUTP", "OVERFLW", ...outputNames(original).slice(2)] : outputNames(original);
    expect(signature(other, { inputs: inputNames(original), outputs })).toEqual(signature(original));
  });

  test.each(["mux", "xor"])("c432 locked by %s equals the unlocked one under its key alone", async (kind) => {
    const name = `bench/c432_${kind}_enc05.bench`;
    const key = /key=([01]+)/.exec(readFileSync(`${DATA}/dialects/${name}`, "utf8"))[1];
    const [unlocked, locked] = [await read("bench/c432_unlocked.bench"), await read(name)];
    const under = (flip) =>
      signature(locked, {
        inputs: inputNames(unlocked),
        constants: Object.fromEntries([...key].map((bit, i) => [`keyinput${i}`, bit ^ flip])),
      });
    expect(under(0)).toEqual(signature(unlocked));
    expect(under(1)).not.toEqual(signature(unlocked));
  });
});

describe.skipIf(!installed("berkeley-abc") || !installed("yosys"))(
  "files that ABC and Yosys write from our circuits",
  () => {
    const abc = (script) => execa("berkeley-abc", ["-c", script]);
    const yosys = (script) => execa("yosys", ["-q", "-p", script]);
    const fromAbc = {
      "lut.bench": "strash; if -K 4; write_bench",
      "and.bench": "strash; write_bench -l",
      blif: "write_blif",
      "collapsed.blif": "strash; if -K 6; write_blif",
      v: "strash; write_verilog",
      aig: "strash; write_aiger -s",
    };
    const fromYosys = {
      "lut.v": "write_verilog",
      v: "synth; write_verilog",
      "cells.v": "synth; write_verilog -noexpr",
      blif: "synth; write_blif",
      aag: "synth; aigmap; write_aiger -ascii -symbols",
      aig: "synth; aigmap; write_aiger -symbols",
    };

    test.each(["alu8", "mult4"])("%s simulates like the original", async (name) => {
      const original = await readCircuit(name);
      for (const [ending, script] of Object.entries(fromAbc))
        await abc(`read circuits/${name}.bench; ${script} ${path(`abc.${ending}`)}`);
      for (const [ending, script] of Object.entries(fromYosys))
        await yosys(`read_blif ${path("abc.blif")}; ${script} ${path(`yosys.${ending}`)}`);
      for (const file of [
        ...Object.keys(fromAbc).map((ending) => `abc.${ending}`),
        ...Object.keys(fromYosys).map((ending) => `yosys.${ending}`),
      ]) {
        expect(signature(await readCircuit(path(file)), portsOf(original)), file).toEqual(signature(original));
      }
    });
  },
);
