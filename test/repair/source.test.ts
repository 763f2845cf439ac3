import { existsSync, readFileSync } from "node:fs";
import { applyPatch } from "diff";
import { beforeAll, expect, test } from "vitest";
import { circdiag, circdiagJson, scratch } from "../helpers/environment.js";

const { path, write } = scratch();
const RIGHT = `module top (input clk, input reset, input go, input stop, input [3:0] a, b, output reg [3:0] sum, output seen);
  localparam LAST = 4'd9;
  assign seen = sum == LAST || stop;
  always @(posedge clk)
    if (reset) sum <= 4'b0011;
    else if (go && !stop) sum <= sum + a;
endmodule
`;
const rows = Array.from({ length: 90 }, (_, i) => [
  +(i % 31 === 0),
  +(i % 5 > 0),
  +(i % 7 === 2),
  (i * i + 1) % 16,
  (5 * i) % 16,
]);
const trace = path("trace.csv");

beforeAll(async () => {
  const inputs = write("in.csv", ["reset,go,stop,a,b", ...rows].join("\n"));
  write("trace.csv", (await circdiag(["simulate", write("right.v", RIGHT), inputs])).stdout);
});

async function repaired(text, ...evidence) {
  const summary = await circdiagJson([
    "repair",
    write("top.v", text),
    ...evidence,
    "-o",
    path("fix.patch"),
    "--limit",
    "1",
  ]);
  return { ...summary, text: applyPatch(text, readFileSync(path("fix.patch"), "utf8")) };
}

test.each([
  ["an operator", "sum + a", "sum - a"],
  ["another signal", "sum + a", "sum + b"],
  ["a constant", "4'b0011", "4'b0110"],
  ["a parameter", "4'd9", "4'd8"],
  ["a term too many", "go && !stop", "go && !stop && seen"],
  ["a lacking condition", "go && !stop", "go"],
])("%s is put right", async (_, right, wrong) => {
  expect(await repaired(RIGHT.replace(right, wrong), trace)).toMatchObject({
    text: RIGHT,
    proved: false,
    added: 1,
    removed: 1,
  });
});

test("against a golden design the edit is proved", async () => {
  const result = await repaired(RIGHT.replace("!stop", "stop"), "--golden", path("right.v"));
  expect(result).toMatchObject({ text: RIGHT, proved: true });
});

test("where no small edit serves, nothing is written", async () => {
  const file = write("far.v", "module m(input [1:0] a, output reg [1:0] y); always @* y = 0; endmodule");
  const { stdout } = await circdiag([
    "repair",
    file,
    write("far.csv", "a,y\n0,2\n1,0\n2,3\n3,3"),
    "-o",
    path("none.patch"),
  ]);
  expect([stdout, existsSync(path("none.patch"))]).toEqual([expect.stringContaining("No small edit was found"), false]);
});

test("in an instance, from a signal that nothing reads, and in a file that is not UTF-8", async () => {
  const design = (op, signal) => `// ü
module m (input [1:0] a, output [1:0] y, z); wire [1:0] n, k = ~a; inc u (.a(a), .y(n));
  assign y = n, z = ${signal};
endmodule
module inc (input [1:0] a, output [1:0] y); assign y = a ${op} 1; endmodule\n`;
  const rows = write("inc.csv", "a,y,z\n0,1,3\n1,2,2\n2,3,1\n3,0,0");
  for (const wrong of [design("-", "k"), design("+", "n")]) {
    await circdiag([
      "repair",
      write("a b.v", Buffer.from(wrong, "latin1")),
      rows,
      "-o",
      path("inc.patch"),
      "--limit",
      "1",
    ]);
    const patch = readFileSync(path("inc.patch"), "latin1");
    expect([applyPatch(wrong, patch), patch]).toEqual([design("+", "k"), expect.stringContaining("a b.v\t\n")]);
  }
});

test("an edit that closes a loop does not spoil the others", async () => {
  const design = (bit) => `module m (input s, t, a, output reg y);
  always @* if (s) y = 0; else if (t == ${bit}) y = a; else y = !a;
endmodule\n`;
  const rows = write("loop.csv", "s,t,a,y\n1,0,1,0\n0,0,0,0\n0,0,1,1\n0,1,0,1\n0,1,1,0");
  expect((await repaired(design(1), rows)).sites).toEqual([expect.stringContaining("top.v:2:")]);
});
