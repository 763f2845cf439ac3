import { existsSync, readFileSync } from "node:fs";
import { execa } from "execa";
import { expect, test } from "vitest";
import { circdiag, circdiagJson, installed, scratch } from "../helpers/environment.js";

const { path, write } = scratch();

test("the summary has the fixed keys, and grade agrees with it", async () => {
  const made = await circdiagJson(["patterns", "alu8", "-o", path("alu.csv")]);
  const { patterns, faults, detected, coverage, classes, untestable } = made;
  expect(made).toEqual({
    status: "complete",
    patterns,
    faults,
    detected,
    coverage: detected / faults,
    classes,
    untestable,
    aborted: [],
  });
  expect(readFileSync(path("alu.csv"), "utf8").trim().split("\n")).toHaveLength(patterns + 1);
  const graded = await circdiagJson(["grade", "alu8", path("alu.csv")]);
  expect(graded).toMatchObject({ patterns, faults, detected, coverage, classes, undetected: untestable });
});

test("grade lists what is missed by the instance of its module, and names stay text in CSV", async () => {
  const netlist = write(
    "two.v",
    "module inv(input a, output y); not (y, a); endmodule\nmodule top(input a, b, output y, z); inv u (a, y); inv \\=v (b, z); endmodule",
  );
  const vectors = write("two.csv", "a,b\n0,0\n1,0\n");
  const { instances } = await circdiagJson(["grade", netlist, vectors]);
  expect(instances.map(({ instance, type, undetected }) => [instance, type, undetected.length])).toEqual([
    ["b", "INPUT", 1],
    ["=v", "inv", 1],
  ]);
  expect((await circdiag(["grade", netlist, vectors, "--format", "csv"])).stdout).toMatch(
    /^instance,type,fault\nb,INPUT,b\/0\n'=v,inv,/,
  );
});

test("a time-out that leaves no pattern keeps an older file, and lists all as aborted", async () => {
  const old = write("old.csv", "kept\n");
  const { exitCode, stdout } = await circdiag([
    "patterns",
    "mult16",
    "-o",
    old,
    "--timeout",
    "0.000001",
    "--format",
    "json",
  ]);
  const { status, faults, aborted } = JSON.parse(stdout);
  expect([exitCode, status, aborted.length, readFileSync(old, "utf8")]).toEqual([3, "timeout", faults, "kept\n"]);
});

test.each([
  [["c17"], /name the file of patterns with -o/],
  [["c17", "-o", "t.txt"], /tests.csv, or tests.stil/],
  [["c17", "-o", "t.stil"], /has no scan cells/],
  [["c17", "-o", "t.csv", "--scan-enable", "1"], /goes with STIL/],
  [["circuits/acc4.v", "-o", "t.stil", "--scan-enable", "se=2"], /NAME=1 or NAME=0/],
  [["circuits/acc4.v", "-o", "t.stil", "--scan-enable", "se", "--scan-enable", "se=0"], /both levels/],
  [["circuits/acc4.v", "-o", "t.csv", "--testbench", "t.v"], /only through scan chains/],
  [["c17", "-o", "t.csv", "--testbench", "t.csv"], /needs a file of its own/],
])("patterns %j is refused, and writes nothing", async (args, message) => {
  const { exitCode, stderr } = await circdiag(["patterns", ...args.map((arg) => (/^t\./.test(arg) ? path(arg) : arg))]);
  expect([exitCode, ["t.csv", "t.stil", "t.v"].some((name) => existsSync(path(name)))]).toEqual([2, false]);
  expect(stderr).toMatch(message);
});

test.skipIf(!installed("iverilog"))(
  "without scan too, the test bench's log leads locate to a forced net, whatever the ports are called",
  async () => {
    const netlist = write(
      "odd.v",
      `module odd(input [0:1] a, input \\reg , output [2:1] y, output \\%d"\\n );
    and (n, a[0], a[1]); xor (y[1], n, \\reg ); or (y[2], n, \\reg ); not (\\%d"\\n , n); endmodule`,
    );
    await circdiagJson(["patterns", netlist, "-o", path("odd.csv"), "--distinguish", "--testbench", path("odd_tb.v")]);
    const logUnder = async (force) => {
      await execa("iverilog", [
        "-o",
        path("odd"),
        netlist,
        path("odd_tb.v"),
        write("force.v", `module f; initial begin ${force} end endmodule`),
      ]);
      return write("odd.fail", (await execa("vvp", [path("odd")])).stdout);
    };
    expect(readFileSync(await logUnder(""), "utf8")).toMatch(/^\/\/ \d+ patterns applied$/);
    const { results } = await circdiagJson([
      "locate",
      netlist,
      await logUnder("force odd_tb.dut.n = 1;"),
      "--patterns",
      path("odd.csv"),
    ]);
    expect(results[0].defects[0].candidates.filter(({ rank }) => rank === 1).map(({ name }) => name)).toEqual(["n/1"]);
  },
);

test.skipIf(!installed("iverilog")).each([
  [
    "parameters",
    "module t #(parameter W = 2) (input [W-1:0] a, b, output [W:0] y); assign y = a + b; endmodule",
    ["--parameter", "W=3"],
  ],
  ["a port that is an expression", "module t(.p({a, b}), y); input a, b; output y; assign y = a & ~b; endmodule", []],
])("a healthy design with %s passes its test bench", async (_, text, flags) => {
  const netlist = write("healthy.v", text);
  await circdiagJson(["patterns", netlist, ...flags, "-o", path("healthy.csv"), "--testbench", path("healthy_tb.v")]);
  await execa("iverilog", ["-o", path("healthy"), netlist, path("healthy_tb.v")]);
  expect((await execa("vvp", [path("healthy")])).stdout).toMatch(/^\/\/ \d+ patterns applied$/);
});
