import { readFileSync } from "node:fs";
import { execa } from "execa";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseCircuit } from "../../src/formats/netlists/read.js";
import { repair } from "../../src/index.js";
import { benchText, seeded } from "../helpers/arbitraries.js";
import { minimalDiagnoses } from "../helpers/brute-force.js";
import { respond } from "../helpers/circuits.js";
import { circdiag, circdiagJson, installed, scratch, withCountedTime } from "../helpers/environment.js";
import { pairs } from "../helpers/golden.js";

const { folder, path, write } = scratch();
const [hasAbc, hasYosys] = [installed("berkeley-abc"), installed("yosys")];
const run = execa({ cwd: folder });

/** As ABC can read it. */
async function forAbc(name, library = "") {
  if (!name.endsWith(".v")) return name;
  await run`yosys -q -p ${`read_verilog ${library} ${name}; synth -flatten -noabc -auto-top; dffunmap; opt_clean -purge; write_blif ${name}.blif`}`;
  return `${name}.blif`;
}

async function expectEqualInAbc(one, other, library) {
  if (!hasAbc || !hasYosys) return;
  const { stdout } = await run`berkeley-abc -c ${`cec ${await forAbc(one, library)} ${await forAbc(other, library)}`}`;
  expect(stdout).toContain("Networks are equivalent");
}

/** Gives the summary, and the lines that are not as they were. */
async function repaired(draft, golden, name, ...flags) {
  const summary = await circdiagJson(["repair", draft, "--golden", golden, "-o", path(name), ...flags]);
  const [before, after] = [draft, path(name)].map((file) => readFileSync(file, "utf8").split("\n"));
  const only = (lines, others) => lines.filter((line) => !others.includes(line)).map((line) => line.trim());
  return { ...summary, gone: only(before, after), come: only(after, before) };
}

test("a repair of a random draft has the golden truth table, in every format", () =>
  fc.assert(
    fc.asyncProperty(pairs(9), fc.constantFrom("bench", "blif", "v"), async ({ draft, golden, table }, format) => {
      fc.pre(draft.outputs.every((net) => !draft.inputs.includes(net)));
      const spec = parseCircuit(benchText(golden));
      const { text, proved, sites } = await repair(write("draft.bench", benchText(draft)), [], {
        golden: spec,
        format,
      });
      const circuit = parseCircuit(text, { file: `fixed.${format}` });
      for (const row of table) expect(row).toMatchObject(respond(circuit, row));
      expect([proved, sites.length >= minimalDiagnoses(draft, table)[0].length]).toEqual([true, true]);
      if (format === "v") return;
      const reference = await repair(write("spec.bench", benchText(golden)), [], { golden: spec, format: "blif" });
      const fixed = await repair(write(`fixed.${format}`, text), [], { golden: spec, format: "blif" });
      expect(fixed.sites).toEqual([]);
      await expectEqualInAbc(write("a.blif", fixed.text), write("b.blif", reference.text));
    }),
    seeded(40),
  ));

describe("the user's text is kept", () => {
  const multiplier = readFileSync("circuits/mult4.bench", "utf8");
  const gates = multiplier.split("\n").filter((line) => line.includes("= AND("));

  test("in .bench, with a wrong gate and a wrong wire", async () => {
    const wrong = [gates[1].replace("AND", "NOR"), gates.at(-1).replace(/\(\w+/, "(a0")];
    const draft = write("mult.bench", multiplier.replace(gates[1], wrong[0]).replace(gates.at(-1), wrong[1]));
    const { gone, added, removed, proved } = await repaired(draft, "mult4", "fixed.bench");
    expect([gone, added, removed, proved]).toEqual([wrong, 2, 0, true]);
    await expectEqualInAbc(path("fixed.bench"), write("right.bench", multiplier));
  });

  test("in BLIF, where what is no longer read goes", async () => {
    const blif = (cover) =>
      `# ours\n.model m\n.inputs a b c\n.outputs y z\n.names a b \\\n  t # both\n11 1\n${cover}\n.names a z\n0 1\n.end\n`;
    const golden = write("right.blif", blif(".names a c y\n11 1"));
    const { gone, come, removed } = await repaired(
      write("m.blif", blif(".names t c y\n1- 1\n-1 1")),
      golden,
      "fixed.blif",
    );
    expect([gone, come, removed]).toEqual([
      [".names a b \\", "t # both", ".names t c y", "1- 1", "-1 1"],
      [".names a c y"],
      1,
    ]);
    await expectEqualInAbc(path("fixed.blif"), golden);
  });

  test("in Verilog, with its cells and buses", async () => {
    const netlist = (type) => `module m (input [2:0] a, output [1:0] y);
  wire \\n.1 ;
  ${type} u1 (.A1(a[0]), .A2(a[1]), .ZN(\\n.1 )); // kept
  NOR2_X1 u2 (.A1(\\n.1 ), .A2(a[2]), .ZN(y[0]));
  NAND2_X1 u3 (.A1(\\n.1 ), .A2(a[2]), .ZN(y[1]));
endmodule\n`;
    const golden = write("cells.v", netlist("NAND2_X1"));
    const { sites } = await repaired(write("draft.v", netlist("NOR2_X1")), golden, "fixed.v");
    expect([sites, readFileSync(path("fixed.v"), "utf8")]).toEqual([["u1"], netlist("NAND2_X1")]);
  });

  const ports = "input clk, r, a, b, input [1:0] c, output y, output [1:0] z";
  test.each([
    ["a tied pin", "nand u (y, a, X); // kept", "1'b1", "b"],
    ["Yosys's cells", "\\$_X_  u (.A(a), .B(b), .Y(y));", "OR", "AND"],
    ["a list of assignments", "wire n = a X b, m = n ^ r; assign y = m, z = c;", "|", "&"],
    [
      "a register's logic",
      "reg q; assign y = q; always @(posedge clk or posedge r) if (r) q <= 0; else q <= a X b;",
      "|",
      "&",
    ],
    ["a register's pin", "DFFR_X1 f (.D(X), .CK(clk), .RN(r), .Q(y)); and (z[0], a, b);", "a", "b"],
  ])("in Verilog with %s", async (_, body, wrong, right) => {
    const netlist = (word) =>
      `module m (${ports});\n  ${body.replace(/(?<!R_)X/, word)}\n${body.includes("z = ") ? "" : body.includes("z[0]") ? "  assign z[1] = r;\n" : "  assign z = c;\n"}endmodule\n`;
    await repaired(write("wrong.v", netlist(wrong)), write("right.v", netlist(right)), "fixed.v");
    expect(readFileSync(path("fixed.v"), "utf8")).toBe(netlist(right));
  });

  test.each([
    ["one bit of a bus", "assign z = c & {a, a}; assign y = r;", "assign z = c & {a, b}; assign y = r;"],
    [
      "one gate of a list",
      "or g (y, a, b), h (z[0], a, r); buf (z[1], r);",
      "or (y, a, b); and (z[0], a, r); buf (z[1], r);",
    ],
  ])("in Verilog with %s", async (_, wrong, right) => {
    const [draft, golden] = [wrong, right].map((body, i) =>
      write(`m${i}.v`, `module m (${ports}); // kept\n${body}\nendmodule\n`),
    );
    const { added, notes } = await repaired(draft, golden, "fixed.v");
    expect([added, notes, readFileSync(path("fixed.v"), "utf8")]).toEqual([1, [], expect.stringContaining("// kept")]);
    await expectEqualInAbc(path("fixed.v"), golden);
  });

  describe("in a hierarchy", () => {
    const adder = ({ type = "and", carry = "k" }) => `module fa (input a, b, c, output s, co);
  wire p, g, t;
  xor x1 (p, a, b); xor x2 (s, p, c);
  ${type} a1 (g, a, b); and a2 (t, p, c);
  or o1 (co, g, t);
endmodule
module two (input [1:0] x, y, input c, output [2:0] z);
  fa f0 (.a(x[0]), .b(y[0]), .c(c), .s(z[0]), .co(k));
  fa f1 (x[1], y[1], ${carry}, z[1], z[2]);
endmodule
module top (input [0:3] in, input c, output [2:0] sum);
  two u (.x(in[0:1]), .y({in[2], in[3]}), .c(c), .z(sum));
endmodule\n`;
    const golden = write("adder.v", adder({}));

    test("a module is edited once for all its instances", async () => {
      const { added } = await repaired(write("shared.v", adder({ type: "xor" })), golden, "fixed.v");
      expect(added).toBe(1);
      expect(readFileSync(path("fixed.v"), "utf8").split("\n").slice(6)).toEqual(adder({}).split("\n").slice(6));
      await expectEqualInAbc(path("fixed.v"), golden);
    });

    test("an instance that is wired wrongly is written out, and the other stays", async () => {
      const { come, notes } = await repaired(write("wired.v", adder({ carry: "c" })), golden, "fixed.v");
      expect(notes).toEqual([expect.stringContaining("inside u, u.f1 now")]);
      expect(come).toContain("xor \\u.f1.x1  (\\u.f1.p , in[0], in[2]);");
      expect(come).toContain("fa \\u.f0  (.a(in[1]), .b(in[3]), .c(c), .s(sum[0]), .co(\\u.k ));");
      await expectEqualInAbc(path("fixed.v"), golden);
    });
  });

  test.each(["v", "blif"])("with registers, as .%s", async (ending) => {
    const { sites } = await repaired("circuits/counter4-draft.v", "circuits/counter4.v", `counter.${ending}`);
    const again = await circdiagJson(["diagnose", path(`counter.${ending}`), "--golden", "circuits/counter4.v"]);
    expect([sites, again.results[0].size]).toEqual([["c2"], 0]);
  });
});

test("ten errors are mended one at a time", async () => {
  const right = readFileSync("circuits/alu8.bench", "utf8");
  let count = 0;
  const wrong = (text, type) => (count++ % 9 === 4 && count < 90 ? `= ${type === "OR" ? "NAND" : "OR"}(` : text);
  const draft = write("alu.bench", right.replace(/= (N?AND|X?OR)\(/g, wrong));
  const { added, notes } = await repaired(draft, "alu8", "mended.bench");
  expect([added <= 20, notes]).toEqual([true, []]);
  await expectEqualInAbc(path("mended.bench"), write("alu8.bench", right));
});

test("an error that only one of 2^24 vectors shows", async () => {
  const inputs = Array.from({ length: 25 }, (_, i) => `i${i}`);
  const netlist = (last) =>
    `${inputs.map((name) => `INPUT(${name})\n`).join("")}OUTPUT(y)\nall = AND(${inputs.slice(0, 23)}, ${last})\ny = XOR(all, i0)\n`;
  const { gone, added } = await repaired(
    write("rare.bench", netlist("i24")),
    write("spec.bench", netlist("i23")),
    "found.bench",
  );
  expect([gone.length, added]).toEqual([1, 1]);
  await expectEqualInAbc(path("found.bench"), path("spec.bench"));
});

test("where time runs out, the golden design's logic is copied, and proved", async () => {
  const right = readFileSync("circuits/mult8.bench", "utf8");
  let count = 0;
  const draft = write(
    "wrecked.bench",
    right.replace(/= XOR\(/g, (text) => (count++ % 7 === 3 ? "= OR(" : text)),
  );
  const result = await withCountedTime(1, () => repaired(draft, "mult8", "rebuilt.bench", "--timeout", "0.02"));
  expect(result).toMatchObject({
    status: "timeout",
    proved: true,
    notes: [expect.stringContaining("copies some of the golden")],
  });
  await expectEqualInAbc(path("rebuilt.bench"), write("mult8.bench", right));
});

test.each([
  ["the draft", ["-o", "circuits/counter4-draft.v"], /would be overwritten/],
  ["the golden design", ["-o", "circuits/counter4.v"], /would be overwritten/],
  ["an unknown format", ["-o", path("fixed.edf")], /written as \.v, \.bench or \.blif/],
])("it does not write %s", async (_, flags, cause) => {
  const { stderr, exitCode } = await circdiag([
    "repair",
    "circuits/counter4-draft.v",
    "--golden",
    "circuits/counter4.v",
    ...flags,
  ]);
  expect([exitCode, stderr]).toEqual([2, expect.stringMatching(cause)]);
});

test("nor a file that the draft includes", async () => {
  const part = write("part.v", "module p (input a, output y); not (y, a); endmodule");
  const draft = write("whole.v", '`include "part.v"\nmodule m (input a, output y); p u (a, y); endmodule');
  expect((await circdiag(["repair", draft, "--golden", draft, "-o", part])).stderr).toMatch(/would be overwritten/);
});

test("in another format the module keeps its name, and registers that would lose their edge are refused", async () => {
  const draft = write("other.v", "module m (input c, a, output reg q); always @(negedge c) q <= a; endmodule");
  await repaired(draft, draft, "other.blif");
  expect(readFileSync(path("other.blif"), "utf8")).toMatch(/^\.model m\n/);
  expect((await circdiag(["repair", draft, "--golden", draft, "-o", path("other.bench")])).stderr).toMatch(
    /cannot hold/,
  );
});

test("a reset that differs only between the edges is a difference", async () => {
  const netlist = (data, reset) =>
    `module m (input clk, r, b, output y); and (n, r, b); DFFR_X1 f (.D(${data}), .CK(clk), .RN(${reset}), .Q(y)); endmodule`;
  const { sites } = await repaired(write("async.v", netlist("b", "n")), write("sync.v", netlist("b", "r")), "fixed.v");
  expect(sites).toHaveLength(1);
});
