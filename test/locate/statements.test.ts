import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { beforeAll, describe, expect, test } from "vitest";
import { circdiag, circdiagJson, DATA, ROOT, scratch } from "../helpers/environment.js";

const { path, write } = scratch();
const first = async (...args) => (await circdiagJson(args)).results[0];

const CORRECT = `module step #(parameter BY = 1) (input [3:0] from, output [3:0] to);
  assign to = from + BY;
endmodule
module top (input clk, input reset, input go, input [1:0] mode, input [3:0] value, output reg [3:0] total, output reg odd);
  localparam TOP = 4'd12;
  reg [1:0] phase = 0;
  wire [3:0] more;
  step u (.from(total), .to(more));
  function [3:0] limited(input [3:0] x);
    limited = x > TOP ? TOP : x;
  endfunction
  integer i;
  always @* begin
    odd = 0;
    for (i = 0; i < 4; i = i + 1)
      odd = odd ^ total[i];
  end
  always @(posedge clk)
    if (reset) total <= 0;
    else if (go && phase != 3)
      case (mode)
        2'd0: total <= more;
        2'd1: total <= limited(value);
        2'd2: total <= total >> 1;
      endcase
  always @(posedge clk) phase <= phase + go;
endmodule
`;

const rows = Array.from({ length: 48 }, (_, i) => [+(i === 0), +(i % 7 !== 3), (i * i + (i >> 2)) % 3, (7 * i) % 16]);
const inputs = write("in.csv", ["reset,go,mode,value", ...rows].join("\n"));
const responses = async (file) => (await circdiag(["simulate", file, inputs])).stdout;
const trace = path("trace.csv");
beforeAll(async () => write("trace.csv", await responses(write("correct.v", CORRECT))));

describe.each([
  ["assignment", "total >> 1", "total << 1", "24:15"],
  ["assignment", "odd ^ total[i]", "odd | total[i]", "16:7"],
  ["assignment", "phase = 0", "phase = 1", "6:13"],
  ["condition", "go && phase", "go || phase", "20:14"],
  ["condition", "2'd2:", "2'd1:", "24:9"],
  ["connection", ".from(total)", ".from(value)", "8:11"],
  ["constant", "4'd12", "4'd10", "5:14"],
  ["missing", "2'd2: total <= total >> 1;", "", "18:3+total"],
])("a wrong %s: %s", (kind, right, wrong, place) => {
  const file = write(`bug${place.replace(/\W/g, "_")}.v`, CORRECT.replace(right, wrong));
  const name = `${file}:${place}`;

  test("is among the diagnoses, which are those of the textbook encoding", async () => {
    const args = ["diagnose", file, trace, ...(kind === "missing" ? ["--missing"] : [])];
    const names = (await first(...args)).diagnoses.flat().sort();
    expect(names).toContain(name);
    expect((await first(...args, "--engine", "core")).diagnoses.flat().sort()).toEqual(names);
  });

  test("is among locate's first five, and its claims hold", async () => {
    const { defects, failures, least } = await first("locate", file, trace);
    const [{ candidates }] = defects;
    const found = candidates.slice(0, 5).find((candidate) => candidate.name === name);
    expect(found).toMatchObject({ kind, tfsf: failures, source: { file, line: Number.parseInt(place, 10) } });
    const [expected, given] = [readFileSync(trace, "utf8"), await responses(file)];
    expect([failures, least]).toEqual([
      [...expected].filter((bit, i) => `${bit}${given[i]}`.match(/01|10/)).length,
      true,
    ]);
    const whole = candidates.filter(({ tfsp, tpsf }) => tfsp + tpsf === 0).map((candidate) => candidate.name);
    const exact = await first("diagnose", file, trace, "--missing", "--initial", "0");
    if (!wrong.startsWith("phase =")) expect(whole.sort()).toEqual(exact.diagnoses.flat().sort());
    const { gates } = await first("explain", file, trace, "--missing", "--diagnosis", name);
    expect(found.firstCycle).toBe(gates[0].firstCycle);
    expect(found.gave).not.toBe(found.needed);
  });
});

test("two bugs that no one statement mends are two defects", async () => {
  const body = "always @* x = a & b;\nalways @* y = a ^ b;";
  const file = write("two.v", `module m(input a, b, output reg x, y);\n${body}\nendmodule`);
  const { defects, least } = await first(
    "locate",
    file,
    write("two.csv", "a,b,x,y\n0,0,0,1\n0,1,1,0\n1,1,1,1\n1,0,1,0"),
  );
  expect([defects.map(({ candidates }) => candidates[0].text).sort(), least]).toEqual([
    ["x = a & b;", "y = a ^ b;"],
    true,
  ]);
});

test("a design that passes only from a lucky start says which register lacks a reset", async () => {
  const file = write(
    "lucky.v",
    "module m(input clk, e, output reg q); always @(posedge clk) if (e) q <= q + 1; endmodule",
  );
  const { defects, notes } = await first("locate", file, write("lucky.csv", "e,q\n1,0\n0,1\n1,1"));
  expect([defects, notes]).toEqual([[], [expect.stringContaining("Nothing has set q by then")]]);
});

test("a register that nothing assigns lacks an assignment", async () => {
  const file = write(
    "idle.v",
    "module m(input clk, d, output reg q);\nreg p = 0;\nalways @(posedge clk) q <= p;\nendmodule",
  );
  const { defects } = await first("locate", file, write("idle.csv", "d,q\n1,x\n0,0\n0,1"));
  expect(defects[0].candidates.map(({ name }) => name)).toContain(`${file}:2:5+p`);
});

describe("the example", () => {
  const args = [join(ROOT, "circuits/fifo.v"), join(ROOT, "observations/fifo.csv")];

  test("as SARIF has a result at each candidate", async () => {
    await circdiag(["locate", ...args, "-o", path("out.sarif")]);
    const { version, runs } = JSON.parse(readFileSync(path("out.sarif"), "utf8"));
    const { candidates } = (await first("locate", ...args)).defects[0];
    expect(version).toBe("2.1.0");
    expect(
      runs[0].results.map(({ ruleId, locations }) => [ruleId, locations[0].physicalLocation.region.startLine]),
    ).toEqual(candidates.map(({ kind, source }) => [kind, source.line]));
    expect((await circdiag(["locate", "c17", "observations/c17.csv", "--format", "sarif"])).exitCode).toBe(2);
  });

  test("has a signal and a cycle to look at", async () => {
    expect((await first("next", ...args)).probes[0]).toMatchObject({
      net: expect.stringMatching(/^count/),
      vector: 16,
    });
  });

  test("has a report with the marked source as text, and both waveforms", async () => {
    const file = write("marked.v", `${readFileSync(args[0], "utf8")}// </table><script>alert(1)</script>\n`);
    const { stdout } = await circdiag(["report", file, args[1]]);
    expect(stdout).toMatch(/class="(suspect|likeliest)"><td><b [^>]*>\d<\/b><\/td><td>39<\/td><td> +else if \(reads\)/);
    for (const text of ["data_out expected", "data_out simulated", "&lt;script&gt;alert"])
      expect(stdout).toContain(text);
  });

  test("passes over what is known to be good", async () => {
    const { defects } = await first("locate", ...args, "--healthy", `${args[0]}:40:9`);
    expect(defects[0].candidates.map(({ source }) => source.line)).not.toContain(40);
  });
});

test.skipIf(!DATA)("every correct design of the public data is healthy", async () => {
  const bugs = parse(readFileSync(join(DATA, "rtl/expected.csv")), { columns: true });
  for (const { folder, correct, others, trace: table } of new Map(bugs.map((bug) => [bug.correct, bug])).values()) {
    const inside = (name) => join(DATA, "rtl", folder, name);
    const libraries = others ? ["--library", inside(others)] : [];
    expect((await first("diagnose", inside(correct), inside(table), ...libraries, "--sites", "statements")).size).toBe(
      0,
    );
  }
});

test("every kind of place can be a suspect: each of these bugs spoils two outputs of its own", async () => {
  const bugs = [
    [".i(a)", ".i(a[2:0])"],
    ["a[1:0] * 2 +: 2", "a[1:0] +: 2"],
    ["rom[2] = 4", "rom[2] = 5"],
    ["both(a,", "both(b,"],
    ["HIGH = 5", "HIGH = 6"],
    ["SHARED = 3", "SHARED = 2"],
    ["4'b1?0?", "4'b1?1?"],
    [".K(3)", ".K(4)"],
    ["a + b : 4'bz", "a - b : 4'bz"],
  ];
  const text = `package all; localparam SHARED = 3; endpackage
module near(input [3:0] i, output [3:0] p, q); assign p = i + 1; assign q = i - 1; endmodule
module by #(parameter K = 1) (input [3:0] i, output [3:0] p, q); assign p = i + K; assign q = i - K; endmodule
module top(input [3:0] a, b, output [3:0] ${Array.from({ length: 16 }, (_, i) => `y${i}`)}, output logic [7:0] z);
near u (.i(a), .p(y0), .q(y1));
always @* begin z = 0;
z[a[1:0] * 2 +: 2] = b; end
reg [3:0] rom [0:3]; initial begin rom[0] = 1; rom[1] = 2; rom[3] = 8;
rom[2] = 4; end
assign y2 = rom[a[1:0]]; assign y3 = rom[b[1:0]];
task both(input [3:0] i, output [3:0] p, q); begin p = i + 1; q = i - 1; end endtask
always @* both(a, y4, y5);
typedef enum logic [3:0] {LOW = 0, HIGH = 5} level;
assign y6 = a + HIGH; assign y7 = a ^ HIGH; assign y8 = a + all::SHARED; assign y9 = b ^ all::SHARED;
localparam WILD = 4'b1?0?;
always @* casez (a) WILD: y10 = 1; default: y10 = 0; endcase always @* casez (b) WILD: y11 = 1; default: y11 = 0; endcase
by #(.K(3)) v (a, y12, y13);
wire [3:0] bus; assign y14 = bus; assign y15 = ~bus; assign bus = a[0] ? 4'bz : b ** 2;
assign bus = a[0] ? a + b : 4'bz;
endmodule`.replace("output [3:0] y0", "output logic [3:0] y0");
  const vectors = write("all.csv", ["a,b", ...Array.from({ length: 256 }, (_, i) => [i >> 4, i & 15])].join("\n"));
  const expected = write("kinds.csv", (await circdiag(["simulate", write("kinds.sv", text), vectors])).stdout);
  const file = write(
    "buggy.sv",
    bugs.reduce((sofar, [right, wrong]) => sofar.replace(right, wrong), text),
  );
  const { size, diagnoses } = await first("diagnose", file, expected);
  const lines = new Set(diagnoses.flat().map((name) => Number(name.split(":")[1])));
  expect(size).toBe(bugs.length);
  expect([...lines]).toEqual(expect.arrayContaining(bugs.map(([right]) => text.split(right)[0].split("\n").length)));
});
