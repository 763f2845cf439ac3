import { readdirSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { readCircuit } from "../../../src/files/circuits.js";
import { circdiag, circdiagJson, scratch } from "../../helpers/environment.js";

const { path, write } = scratch();

/** The last column, in decimal, for rows such as "a,b 1,2 3,4". */
async function shown(file, rows, ...flags) {
  const table = write("in.csv", rows.replaceAll(" ", "\n"));
  const { stdout, stderr } = await circdiag(["simulate", file, table, "--buses", ...flags]);
  const lines = stdout.split("\n").slice(1);
  return stdout ? lines.map((line) => Number(line.split(",").at(-1))).join(" ") : stderr;
}

describe("what is read", () => {
  write("steps.vh", "`ifndef STEP\n`define STEP 1\n`endif\n`define TWICE(x) ((x) << 1)\n");
  write("table.hex", "07 09 0b 0d");
  const part = write(
    "part.sv",
    `package kinds; typedef enum logic [1:0] {ADD, LOOK} kind_t; endpackage
    module part #(parameter W = 1) (input logic [W-1:0] a, input logic [1:0] kind, output logic [7:0] y);
      logic [7:0] rom [0:3]; initial $readmemh("table.hex", rom);
      always_comb unique case (kind) kinds::ADD: y = a; default: y = rom[a[1:0]]; endcase
    endmodule`,
  );
  const top = write(
    "top.v",
    `\`include "steps.vh"
    module top #(parameter BASE = 10) (input [3:0] a, input [1:0] kind, output [7:0] y);
      wire [7:0] own, turned; genvar i;
      part #(.W(4)) u (.a(a), .kind(kind), .y(own));
      for (i = 0; i < 8; i = i + 1) assign turned[i] = own[i];
      assign y = \`TWICE(turned) + \`STEP + BASE;
    endmodule
    module bench; initial begin #5 $display("no design"); $finish; end endmodule`,
  );
  const rows = "a,kind 3,0 2,1";

  test("includes, macros, a table, a package and a second file", async () => {
    expect(await shown(top, rows, "--library", part)).toBe("17 33");
  });

  test("--define and --parameter", async () => {
    expect(await shown(top, rows, "--library", part, "--define", "STEP=3", "--parameter", "BASE=100")).toBe("109 125");
  });

  test("--sites gates gives the same values from gates", async () => {
    expect(await shown(top, rows, "--library", part, "--sites", "gates")).toBe("17 33");
    const summary = await circdiagJson(["info", top, "--library", part, "--sites", "gates"]);
    expect([summary.statements, summary.gates > 5]).toEqual([undefined, true]);
  });

  test("info counts the statements by their kind", async () => {
    const { types } = await circdiagJson(["info", top, "--library", part]);
    expect(types).toEqual({ assignment: 4, connection: 3, condition: 2, constant: 2 });
  });

  test("a name that SystemVerilog has taken, and a defparam", async () => {
    const old = write(
      "old.v",
      `module s #(parameter W = 1) (input [W-1:0] d, output [W-1:0] q);  assign q = d + 1; endmodule
      module old(input [3:0] a, output [7:0] y); wire [3:0] priority = a;
      s u (.d(priority), .q(y[3:0])); defparam u.W = 4; assign y[7:4] = a + 2; endmodule`,
    );
    expect((await circdiagJson(["info", old])).warnings).toEqual([]);
    expect(await shown(old, "a 1 2")).toBe(`${0x32} ${0x43}`);
  });

  test("escaped names are marked like others", async () => {
    const text = `module s (input signed [1:0] Xd, output [1:0] Xq); assign Xq = -Xd; endmodule
      module m (input Xc, input signed [1:0] Xa, Xb, output reg [1:0] Xy, Xz, output [1:0] Xw);
        localparam XK = 1; reg [1:0] Xr = XK; reg [1:0] Xm [0:3]; wire [1:0] Xt = Xm[Xa];
        function [1:0] Xf(input [1:0] Xi); Xf = Xi; endfunction
        s Xu (.Xd(Xa), .Xq(Xw));
        always @(posedge Xc) if (Xt) Xm[Xb] <= Xa; else Xz <= Xf(Xz);
        always @* case (Xa) Xb: Xy = Xr; XK: Xy = Xt; default: Xy = Xa[XK]; endcase
      endmodule`;
    const infoOf = async (source) => {
      const { types, warnings } = await circdiagJson(["info", write("names.v", source)]);
      return [types, warnings];
    };
    expect(await infoOf(text.replace(/X\w+/g, "\\$&+ "))).toEqual(await infoOf(text));
  });

  test("a netlist stays one unless statements are asked for", async () => {
    const file = write("both.v", "module m(input a, b, output y); assign y = a & b; endmodule");
    expect((await circdiagJson(["info", file])).statements).toBeUndefined();
    expect((await circdiag(["locate", file, write("t.csv", "a,b,y\n0,0,1")])).stderr).toContain("--sites statements");
    expect((await circdiagJson(["info", file, "--sites", "statements"])).statements).toBe(1);
  });
});

test.each([
  ["a syntax error", "always @* y = a +;", [], /bad\.v:2: Yosys cannot read this: syntax error/],
  [
    "a block that never ends",
    "always @* begin y = a;",
    [],
    /bad\.v:2:11: this "begin" has no "end" before the endmodule/,
  ],
  ["a module that is not given", "always @* y = a; other u (a);", [], /bad\.v:2: module "other" is not defined. Give/],
  [
    "a port that is not there",
    "always @* y = a; s u (.j(a)); endmodule module s(input i);",
    [],
    /bad\.v:2: module "s" does not have a port/,
  ],
  [
    "a name inside an instance",
    "s u (a); always @* y = u.i; endmodule module s(input i);",
    [],
    /bad\.v:2:24: synthesis cannot reach/,
  ],
  ["a macro that is not defined", "always @* y = `ONE;", [], /bad\.v:2:15: the macro `ONE is not defined/],
  ["a file that is not there", 'always @* y = a;\n`include "gone.vh"', [], /bad\.v:3: cannot include "gone.vh"/],
  ["an unknown parameter", "parameter WIDE = 1; always @* y = a;", ["--parameter", "WIDTH=2"], /no parameter "WIDTH"/],
  ["a value that is a script", "parameter P = 1; always @* y = a;", ["--parameter", "P=1; stat"], /P needs a number/],
])("%s is refused by its cause", async (_, body, flags, cause) => {
  const file = write("bad.v", `module m(input a, output reg y);\n${body}\nendmodule\n`);
  const { stderr, exitCode } = await circdiag(["info", file, ...flags]);
  expect(stderr).toMatch(cause);
  expect(exitCode).toBe(2);
});

test("where simulation and synthesis differ, a warning names the line", async () => {
  const file = write(
    "differs.v",
    `module m(input clk, a, b, output reg x, y, z, w); reg p;
    always @(a) x = a & b;
    always @* if (a) y = b;
    always @(posedge clk) p = a;
    always @(posedge clk) z <= p;
    always @(posedge clk) begin w <= #1 a; if (b) w <= 0; end
    reg v; always @(posedge clk or posedge a) if (!a) v <= 0; else v <= b;
    endmodule`,
  );
  const { warnings } = await circdiagJson(["info", file]);
  expect(warnings.map((text) => text.slice(file.length, file.length + 36)).sort()).toEqual([
    ":2: the sensitivity list lacks b. A ",
    ":3: y is not assigned on every path ",
    ":4: p is assigned with = on a clock'",
    ":6: w is assigned with different del",
    ":7: the block waits for posedge a, b",
  ]);
});

test("what Yosys makes is kept by content, and passed over if it is damaged", async () => {
  const env = { CIRCDIAG_CACHE: path("cache") };
  const file = write("kept.v", "module m(input a, output reg y); always @* y = !a; endmodule");
  const run = async (...flags) => (await circdiag(["info", file, ...flags], { env })).exitCode;
  const hurried = async () => {
    const { exitCode, stderr } = await circdiag(["diagnose", file, write("t.csv", "a,y\n0,1"), "--timeout", "0.001"], {
      env,
    });
    return stderr.includes("Yosys") && exitCode;
  };
  expect(await hurried()).toBe(3);
  expect(await run()).toBe(0);
  expect(await hurried()).toBe(false);
  const [entry, ...others] = readdirSync(path("cache", "yosys"));
  expect(others).toEqual([]);
  writeFileSync(path("cache", "yosys", entry), "damaged");
  expect([await hurried(), await run()]).toEqual([3, 0]);
});

test("a signal stops Yosys", async () => {
  const file = write("stopped.v", `module m(input a, output reg y); always @* y = a ^ ${Date.now() % 1e9}; endmodule`);
  await expect(readCircuit(file, { signal: AbortSignal.abort() })).rejects.toThrow(/interrupted/);
});
