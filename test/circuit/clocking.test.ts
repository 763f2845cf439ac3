import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { describeCircuit } from "../../src/circuit/describe.js";
import { withMemory } from "../../src/circuit/memory.js";
import { parseCircuit } from "../../src/formats/netlists/read.js";
import { circdiag, circdiagJson, DATA, scratch } from "../helpers/environment.js";

const { path, write } = scratch();
const module = (body) => `module m(input clk, r, e, d, output q); ${body} endmodule`;
const first = async (args) => (await circdiagJson(args)).results[0];

/** The last column for rows such as "e,d 10 11". */
async function shown(netlist, rows, ...flags) {
  const [header, ...others] = rows.split(" ");
  const table = write("in.csv", [header, ...others.map((row) => [...row].join())].join("\n"));
  const circuit = netlist.includes("module") ? write("m.v", netlist) : write("m.net", netlist);
  const { stdout, stderr } = await circdiag(["simulate", circuit, table, "--sequential", ...flags]);
  return (
    stdout
      .split("\n")
      .slice(1)
      .map((line) => line.at(-1))
      .join("") || stderr
  );
}

const GATED = module("reg q = 0; wire g; and (g, e, clk); always @(posedge g) q <= d;");
const SET_RESET = module("wire p; nand (q, e, p); nand (p, d, q);");

test.each([
  ["a gated clock", GATED, "e,d 01 11 00 10 00", "00110"],
  ["a clock that a table spells out", GATED, "clk,e,d 011 111 010 110", "0110"],
  [
    "data that changes with the edge races with a divided clock",
    module("reg p = 0, q = 0; always @(posedge clk) p <= e; always @(posedge p) q <= d;"),
    "clk,e,d 010 111 001 100 010 110",
    "0XXXX0",
  ],
  [
    "a reset that the new state raises and the next inputs lower",
    module(
      "reg p = 0, q = 0; wire t; and (t, e, p); always @(posedge clk) p <= d; always @(posedge clk, posedge t) if (t) q <= 0; else q <= d;",
    ),
    "e,d 11 01 01",
    "001",
  ],
  [
    "a glitch through an open latch into a clock",
    module("reg p, q = 0; wire n, s; not (n, e); and (s, e, n); always @* if (r) p <= s; always @(posedge p) q <= d;"),
    "r,e,d 101 001 011 001 101 111",
    "00000X",
  ],
  [
    "a glitch into a loop",
    module("wire n, s, p; not (n, e); and (s, e, n); nor (q, p, r); nor (p, q, s);"),
    "r,e 10 00 01 11",
    "00X0",
  ],
  [
    "a flip-flop of gates takes cycles of an input that is named like a clock",
    module(
      "wire a, b, c, f, p; nand (a, f, b); nand (b, a, clk); nand (c, b, clk, f); nand (f, c, d); nand (q, b, p); nand (p, q, c);",
    ),
    "d 1 0 1 1",
    "X101",
  ],
  [
    "a latch holds the data from before it closes",
    module("DLH_X1 l(.G(e), .D(d), .Q(q));"),
    "e,d 01 11 00 10 01",
    "X1100",
  ],
  [
    "a latch with a reset",
    module("reg q; always_latch if (r) q = 0; else if (e) q = d;"),
    "r,e,d 111 011 000 100 000",
    "01100",
  ],
  [
    "a latch that logic closes as its data changes",
    module("reg q; wire g; and (g, r, e); always @(g or d) if (g) q = d;"),
    "r,e,d 111 101 111 100",
    "111X",
  ],
  [
    "a falling edge sees its row's inputs",
    module("reg p, q; always @(posedge clk) p <= e; always @(negedge clk) q <= p & d;"),
    "e,d 11 10 01 00",
    "X100",
  ],
  [
    "a divided clock",
    module("reg p = 0, q = 0; always @(posedge clk) p <= ~p; always @(posedge p) q <= d;"),
    "d 1 0 0 1 0",
    "01100",
  ],
  [
    "data that changes with a divided clock",
    module("reg p = 0, s = 0, q = 0; always @(posedge clk) begin p <= ~p; s <= d; end always @(posedge p) q <= s;"),
    "d 1 1 1 1",
    "0XX1",
  ],
  [
    "two clocks that rise together",
    module("reg p = 0, q = 0; always @(posedge clk) p <= d; always @(posedge e) q <= p;"),
    "clk,e,d 001 111 001 011",
    "0001",
  ],
  [
    "a glitch on a clock",
    module(
      "reg p = 0, q = 0; wire n, g; not (n, p); and (g, p, n); always @(posedge clk) p <= ~p; always @(posedge g) q <= d;",
    ),
    "d 0 0 1 1",
    "000X",
  ],
  [
    "a flip-flop that resets itself",
    module(
      "reg p = 0, q = 0; always @(posedge clk, posedge p) if (p) p <= 0; else p <= d; always @(posedge p) q <= ~q;",
    ),
    "d 1 0 1 1",
    "0110",
  ],
  ["a loop of gates, and its race", SET_RESET, "e,d 11 01 11 10 11 00 11", "X11001X"],
  ["a ring that oscillates", module("wire a, b; nand (a, e, q); not (b, a); not (q, b);"), "e 0 1 1 0", "1XX1"],
  ["a loop through one multiplexer", module("assign q = e ? d : q;"), "e,d 11 01 00 10", "1110"],
  [
    "a loop beside a flip-flop without a clock",
    "INPUT(a)\nINPUT(b)\nOUTPUT(y)\np = DFF(a)\nn = OR(p, y)\ny = AND(n, b)",
    "a,b 00 01 11 01 01",
    "00011",
  ],
  [
    "BLIF's latch that is open at 0",
    ".model m\n.inputs c d\n.outputs q\n.latch d q al c 1\n.end",
    "c,d 10 00 11",
    "100",
  ],
  ["three-state primitives", module("bufif1 (q, d, e); notif1 t (q, d, r);"), "r,e,d 011 101 001 111", "10XX"],
  [
    "assignments of z, and a pull",
    module("assign q = e ? d : 1'bz; assign q = !r ? 'bz : 1'b0; pullup (q);"),
    "r,e,d 010 101 000 111",
    "001X",
  ],
])("%s", async (_, netlist, rows, expected) => {
  expect(await shown(netlist, rows)).toBe(expected);
});

test("--clock says which input of a gate is the clock, in a table too", async () => {
  const netlist = GATED.replaceAll("clk", "tick");
  expect(await shown(netlist, "tick,d 01 11 00", "--clock", "e")).toBe("001");
  expect(await shown(netlist, "e,d 01 11 00", "--clock", "tick")).toBe("001");
  expect(await shown(netlist, "e,d 01", "--clock", "q")).toContain('--clock names "q", which is no input');
});

test.each(["always @* if (e) q = d; else q = r;", "always @(e) if (e) q = d;", "always @* q = d;"])(
  "%s is no latch",
  (block) => {
    expect(() => parseCircuit(module(`reg q; ${block}`))).toThrow("this always block");
  },
);

test("a counter on an oscillator may hold anything", async () => {
  const netlist = module(
    "reg a = 0, b = 0, c = 0, q = 0; wire o; nand (o, e, o); always @(posedge o) a <= ~a; always @(negedge a) b <= ~b; always @(negedge b) c <= ~c; always @(negedge c) q <= ~q;",
  );
  const size = async (rows) =>
    (await first(["diagnose", write("m.v", netlist), write("t.csv", rows), "--sequential"])).size;
  expect([await size("e,q\n0,0\n1,1\n1,0\n"), await size("e,q\n0,0\n0,1\n")]).toEqual([0, 1]);
});

test("a device that passes only by a race is not plainly healthy", async () => {
  const circuit = write("m.v", module("reg q; wire g; and (g, r, e); always @* if (g) q = d;"));
  const verdict = async (last) =>
    (await circdiag(["diagnose", circuit, write("t.csv", `r,e,d,q\n1,1,1,1\n1,0,0,${last}\n`), "--sequential"])).stdout;
  expect(await verdict(1)).toContain("Healthy: every vector passes");
  expect(await verdict(0)).toMatch(/1 value that a race may have decided, first q in row 2/);
});

test("a loop says that it needs --sequential, and info reads it", async () => {
  const circuit = write("m.v", SET_RESET);
  expect(await circdiag(["diagnose", circuit, "--observe", "e=0,q=0"])).toMatchObject({
    exitCode: 2,
    stderr: expect.stringMatching(/m\.v:1: the gates form a cycle: q -> p -> q\. .* needs --sequential/),
  });
  expect((await circdiag(["info", circuit])).stdout).toMatch(/loops +1 +through p, q\. These need --sequential/);
});

test("each clock is told with what it drives", async () => {
  const netlist = module(`reg a, b, c; wire g, n, l; and (g, clk, e); not (n, clk); bufif1 (q, c, r); bufif0 (q, l, r);
    always @(posedge n) a <= d; always @(posedge g) b <= a; always @(negedge b) c <= d; DLL_X1 u(.GN(clk), .D(d), .Q(l));`);
  expect(describeCircuit(parseCircuit(netlist))).toMatchObject({
    latches: 1,
    buses: ["q"],
    clocks: [
      { net: "clk", kind: "root", rising: [], falling: ["a"], high: [], low: ["u"] },
      { net: "g", kind: "gated", from: ["clk", "e"], rising: ["b"] },
      { net: "b", kind: "divided", falling: ["c"] },
    ],
  });
  expect((await circdiag(["info", write("m.v", netlist)])).stdout).toMatch(
    /g \(gated, from clk, e\): 1 flip-flop on the rising edge \(b\)[\s\S]*a cycle of clk/,
  );
});

test("a gate in a clock's path is a suspect, and a buffer is none", async () => {
  const circuit = write(
    "m.v",
    module("reg q = 0; wire a, g, b; buf (a, clk); and (g, a, e); buf (b, g); always @(posedge b) q <= d;"),
  );
  const { diagnoses } = await first(["diagnose", circuit, write("t.csv", "e,d,q\n1,1,0\n1,1,0\n"), "--sequential"]);
  expect(diagnoses.flat().sort()).toEqual(["g", "q"]);
});

const dump = (changes) =>
  write(
    "t.vcd",
    `$var wire 1 c clk $end $var wire 1 e e $end $var wire 1 d d $end $var wire 1 r r $end $var wire 1 q q $end $enddefinitions $end\n${changes
      .split("|")
      .map((values, time) => `#${time} ${values}`)
      .join("\n")}\n`,
  );

test("a dump counts what happens between two edges", async () => {
  const circuit = write("m.v", module("reg p; always @(posedge clk) p <= r; DLH_X1 l(.G(e), .D(d), .Q(q));"));
  const size = async (changes) => (await first(["diagnose", circuit, dump(changes), "--sequential"])).size;
  expect(await size("0c 1e 0d 0r 0q|0e|1c|0c|1d|1e 1q|0e|0d|1c")).toBe(0);
  expect(await size("0c 1e 0d 0r 0q|1c|0c|1d|0d|1c")).toBe(1);
  // With delays, the outputs between the edges may not have settled.
  expect(await size("0c 1e 0d 0r 0q|1c|0c|1d|1q|0d|0q|1c")).toBe(0);
});

test("of data and a gated clock that change together, the order that fits is taken", async () => {
  const circuit = write("m.v", GATED);
  const trace = dump("0c 1e 0d 0r 0q|1c 1d 1q|0c|1c 0d 0q|0c|1c 1d 1q|0c|1c");
  const run = (...flags) => circdiag(["diagnose", circuit, trace, "--sequential", ...flags]);
  expect(await run()).toMatchObject({
    stdout: expect.stringContaining("Healthy"),
    stderr: expect.stringContaining("the new values"),
  });
  expect((await run("--at-edge", "old")).stdout).toContain("vectors fail");
});

test.each([
  ["a gated clock", GATED],
  ["two clocks", module("reg p, q; always @(posedge clk) p <= d ^ r; always @(posedge e) q <= ~p;")],
  ["a loop", SET_RESET],
])("with %s, every command finds what observe has put in", async (_, netlist) => {
  const flags = ["--sequential", "--sites", "pins", "--fault-model", "stuck-at"];
  const files = [write("m.v", netlist), path("o.csv")];
  for (const seed of ["1", "2", "3"]) {
    const made = await circdiag([
      "observe",
      files[0],
      "--inject",
      "1",
      "--vectors",
      "60",
      "--seed",
      seed,
      ...flags,
      "-o",
      files[1],
    ]);
    const fault = made.stdout.split(" ")[1];
    expect((await first(["diagnose", ...files, ...flags])).diagnoses).toContainEqual([fault]);
    const { defects } = await first(["locate", ...files, "--sequential"]);
    expect(defects[0].candidates.map(({ name }) => name)).toContain(fault);
    const explained = await first(["explain", ...files, "--sequential", "--sites", "pins", "--diagnosis", fault]);
    expect([explained.minimal, explained.gates[0].firstCycle <= 60]).toEqual([true, true]);
    expect((await first(["next", ...files, ...flags])).probes.every(({ vector }) => vector <= 60)).toBe(true);
  }
  expect((await circdiag(["report", ...files, ...flags])).stdout).toContain('class="part suspect');
});

describe.skipIf(!DATA)("taped-out designs", () => {
  const folder = join(DATA ?? "", "chips/tinytapeout");
  test.each(DATA ? readdirSync(folder).filter((name) => name.endsWith(".gz")) : [])("%s is diagnosed", async (name) => {
    const flags = ["--sequential", "--initial", "0", "--fault-model", "stuck-at"];
    const made = await circdiag([
      "observe",
      join(folder, name),
      "--inject",
      "1",
      "--vectors",
      "100",
      ...flags,
      "-o",
      path("o.csv"),
    ]);
    const { diagnoses } = await first(["diagnose", join(folder, name), path("o.csv"), ...flags]);
    expect(diagnoses).toContainEqual([made.stdout.split(" ")[1]]);
  });
});

test.each([
  ["a synchroniser", "always @(posedge clk, posedge r) if (r) p <= 1; else p <= 0; buf (t, p);"],
  ["a soft reset", "always @(posedge clk, posedge r) if (r) p <= 0; else p <= e; or (t, r, p);"],
])("%s leaves a row one step", (_, body) => {
  const text = module(`reg p, q; wire t; ${body} always @(posedge clk, posedge t) if (t) q <= 0; else q <= d;`);
  expect(withMemory(parseCircuit(text, { file: "m.v" })).memory.timing).toBeUndefined();
});

test("a clock that stands still beside another gets a warning, and --clock makes the rows its cycles", async () => {
  const circuit = write("two.v", module("reg p = 1, q = 0; always @(posedge e) p <= d; always @(posedge clk) q <= p;"));
  const args = ["diagnose", circuit, write("still.csv", "clk,e,d,q\n0,0,0,0\n0,0,0,1\n0,1,0,1\n"), "--sequential"];
  expect((await circdiag(args)).stderr).toContain("the clock clk never changes");
  expect((await first([...args, "--clock", "clk"])).size).toBe(0);
});
