import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { execa } from "execa";
import { describe, expect, test } from "vitest";
import { Random } from "../../src/support/random.js";
import { circdiag, circdiagJson, DATA, installed, scratch } from "../helpers/environment.js";

const { folder, path, write } = scratch();
const COUNTER = ["circuits/counter4.v", "observations/counter4.csv", "--sequential"];
const first = async (args) => (await circdiagJson(args)).results[0];
const flipFlop = (body, ports = "") =>
  write("f.v", `module m(input c, r, e, d${ports}, output reg q); ${body} endmodule`);

test("reset, set and enable act as written, an asynchronous one at once", async () => {
  const rows = write("in.csv", "r,e,d\n0,1,1\n0,0,0\n1,1,1\n0,0,1\n");
  const shown = async (events, value, ...flags) => {
    const circuit = flipFlop(`always @(${events}) if (r) q <= ${value}; else if (e) q <= d;`);
    const { stdout } = await circdiag(["simulate", circuit, rows, "--sequential", ...flags]);
    return stdout
      .split("\n")
      .slice(1)
      .map((line) => line.at(-1))
      .join("");
  };
  expect(await shown("posedge c", 0)).toBe("X110");
  expect(await shown("posedge c, posedge r", 0, "--initial", "1")).toBe("1100");
  expect(await shown("posedge c, posedge r", 1, "--initial", "0")).toBe("0111");
});

test("each run starts anew, from its own first row if that gives the state", async () => {
  const circuit = write("t.bench", "INPUT(a)\nOUTPUT(y)\nq = DFF(d)\nd = XOR(a, q)\ny = BUF(q)");
  const { stdout } = await circdiag([
    "simulate",
    circuit,
    write("in.csv", "run,a,q\n0,1,1\n0,1,\n1,0,\n1,1,\n"),
    "--sequential",
  ]);
  expect(stdout).toBe("run,a,y\n1,1,1\n1,1,0\n2,0,X\n2,1,X");
  const size = async (text) => (await first(["diagnose", circuit, write("t.json", text), "--sequential"])).size;
  expect(await size('[{"run": 1, "vectors": [{"a": 0, "y": 1}]}, {"run": 2, "a": 0, "y": 0}]')).toBe(0);
  expect(await size('[{"a": 0, "y": 1}, {"a": 0, "y": 0}]')).toBe(1);
  const { stderr } = await circdiag([
    "diagnose",
    circuit,
    write("t.csv", "run,a,y\nx,0,0\nz,0,0\nx,0,0\n"),
    "--sequential",
  ]);
  expect(stderr).toMatch(/t\.csv:4: the run "x" comes again/);
});

test("a trace without the flag gets a line that names it, and scan data does not", async () => {
  expect((await circdiag(["diagnose", ...COUNTER.slice(0, 2)])).stderr).toContain("use --sequential");
  expect((await circdiag(["diagnose", COUNTER[0], "--observe", "q=0x3,en=1,rst=0,carry=0"])).stderr).not.toContain(
    "--sequential",
  );
  expect((await circdiag(["diagnose", ...COUNTER])).stderr).toBe("");
});

test("rows that may be no whole cycles get a warning", async () => {
  const { stderr } = await circdiag([
    "simulate",
    COUNTER[0],
    write("h.csv", "clk,rst,en\nX,X,X\n0,1,0\n1,1,0\n"),
    "--sequential",
  ]);
  expect(stderr).toMatch(/the clock clk is 0 on some rows and 1 on others.*\n.*row 1 of h holds no value/);
});

test("observe makes traces in which diagnose and locate find the pin", async () => {
  const flags = ["--sequential", "--sites", "pins", "--fault-model", "stuck-at"];
  const made = await circdiag([
    "observe",
    COUNTER[0],
    "--inject",
    "1",
    ...flags,
    "--vectors",
    "200",
    "--devices",
    "8",
    "-o",
    path("o.csv"),
  ]);
  const diagnosed = await circdiagJson(["diagnose", COUNTER[0], path("o.csv"), ...flags]);
  const located = await circdiagJson(["locate", COUNTER[0], path("o.csv"), "--sequential"]);
  for (const [i, line] of made.stdout.split("\n").entries()) {
    expect(diagnosed.results[i].diagnoses).toContainEqual([line.split(" ")[3]]);
    expect(located.results[i].defects[0].candidates.map(({ name }) => [name])).toEqual(diagnosed.results[i].diagnoses);
  }
});

test("the probe that next names leaves as many as it says", async () => {
  const {
    probes: [{ net, vector, outcomes }],
  } = await first(["next", ...COUNTER, "--initial", "0"]);
  const lines = readFileSync(COUNTER[1], "utf8").trim().split("\n");
  for (const { value, leaves } of outcomes) {
    const probed = write(
      "p.csv",
      lines.map((line, row) => `${line},${row === 0 ? net : row === vector ? value : "X"}`).join("\n"),
    );
    const { diagnoses } = await first([
      "diagnose",
      COUNTER[0],
      probed,
      "--sequential",
      "--initial",
      "0",
      "--max-size",
      "1",
    ]);
    expect(diagnoses.length).toBeLessThanOrEqual(leaves);
  }
  expect(Math.min(...outcomes.map(({ leaves }) => leaves))).toBeLessThan(
    (await first(["suspects", ...COUNTER])).suspects.length,
  );
});

test("the report draws the way through the flip-flops", async () => {
  const { stdout } = await circdiag(["report", ...COUNTER, "--fault-model", "stuck-at"]);
  const [, ids] = /data-path="([\d ]+)"[^>]*>c2\/1</.exec(stdout);
  const names = ids.split(" ").map((id) => new RegExp(`data-id="${id}" data-name="([^"]*)"`).exec(stdout)[1]);
  expect(names).toEqual(expect.arrayContaining(["c2", "q[3]", "top"]));
});

describe.skipIf(!DATA || !installed("yosys") || !installed("iverilog"))("a taped-out design in Icarus Verilog", () => {
  const unzipped = (name) => gunzipSync(readFileSync(join(DATA, "chips", name))).toString();

  test.each((process.env.CIRCDIAG_DESIGNS ?? "rotary_encoder").split(" "))(
    "the cell that is forced in %s is named",
    async (design) => {
      const text = unzipped(`tinytapeout/${design}.v.gz`);
      const bare = text
        .replace(/sky130\w+__(fill|decap|tap|diode)[^;]*;/g, "")
        .replace(/,\s*\.V[A-Z]+\(\w+\)|\.V[A-Z]+\(\w+\),/g, "");
      write("cells.lib", unzipped("libraries/sky130_fd_sc_hd.functions.lib.gz"));
      const types = [...new Set(bare.match(/sky130_fd_sc_hd__\w+/g))].join(" ");
      const run = execa({ cwd: folder });
      await run`yosys -q -p ${`read_liberty -ignore_miss_func cells.lib; select ${types}; write_verilog -selected -noattr cells.v`}`;
      // A real flip-flop starts at some value, which nobody is told.
      write("cells.v", readFileSync(path("cells.v"), "utf8").replace(/^ *reg (\w+);/gm, "$& initial $1 = $$random;"));
      write("design.v", bare);
      const cells = [...bare.matchAll(/sky130_fd_sc_hd__(?:[ao]\d|n?and|n?or|mux)\w* (_\d+_) [^;]*\.([XY])\(/g)];
      for (const [i, [, cell, pin]] of new Random(1).sample(cells, Math.min(12, cells.length)).entries()) {
        write(
          "bench.v",
          `module bench; reg [7:0] io_in = 2; wire [7:0] io_out; integer i;
        ${/module (\S+)/.exec(text)[1]} dut (.io_in(io_in), .io_out(io_out));
        initial begin force dut.${cell}.${pin} = ${i & 1}; $dumpfile("trace.vcd"); $dumpvars(1, bench);
          for (i = 0; i < 300; i = i + 1) begin
            #5 io_in[0] = 1; #5 io_in = $random & 8'hfc | (i % 100 < 2) << 1; end end endmodule`,
        );
        await run`iverilog -o bench.vvp bench.v design.v cells.v`;
        await run`vvp bench.vvp`;
        const files = [join(DATA, `chips/tinytapeout/${design}.v.gz`), path("trace.vcd"), "--sequential"];
        const stuck = await first(["diagnose", ...files, "--fault-model", "stuck-at"]);
        if (stuck.size === 0) continue;
        expect(stuck.diagnoses).toContainEqual([`${cell}/${i & 1}`]);
        expect((await first(["diagnose", ...files])).diagnoses).toContainEqual([cell]);
        return;
      }
      expect.unreachable("no forced cell showed at the ports");
    },
  );
});
