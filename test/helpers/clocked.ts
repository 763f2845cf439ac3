// Random designs in each style of clocking, and their runs in Icarus Verilog. Nothing here is shared with src/.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";

const DATA_INPUTS = ["a", "b", "c"];
const CELLS = `module DLH_X1(input D, G, output reg Q); always @* if (G) Q <= D; endmodule
module DLL_X1(input D, GN, output reg Q); always @* if (!GN) Q <= D; endmodule
module CLKGATE_X1(input CK, E, output GCK); reg l; always @* if (!CK) l <= E; and (GCK, CK, l); endmodule`;

class Design {
  lines = [];
  late = [];
  /** What logic may read, and the nets that can be forced, each with its name in a diagnosis. */
  nets = [...DATA_INPUTS];
  gates = [];
  states = [];
  clocks = ["clk"];
  count = 0;

  constructor(random) {
    this.random = random;
  }

  pick(list) {
    return list[this.random.below(list.length)];
  }

  wire() {
    const name = `n${this.count++}`;
    this.lines.unshift(`wire ${name};`);
    return name;
  }

  gate(type, inputs, output = this.wire()) {
    this.lines.push(`${type} (${output}, ${inputs.join(", ")});`);
    this.gates.push(output);
    return output;
  }

  /** Some gates over what there is. */
  logic(from = this.nets) {
    const inner = () => (this.random.below(3) ? this.pick(from) : this.logic(from));
    return this.gate(this.pick(["and", "or", "nand", "nor", "xor", "xor", "xnor"]), [inner(), this.pick(from)]);
  }

  /** Its data is drawn last, so that it may read any net. */
  flipFlop(clock, { edge = "posedge", reset = "rst", data } = {}) {
    const q = `q${this.count++}`;
    this.lines.unshift(`reg ${q};`);
    this.late.push(() => {
      const d = data?.(q) ?? this.logic();
      this.lines.push(`always @(${edge} ${clock} or posedge ${reset}) if (${reset}) ${q} <= 0; else ${q} <= ${d};`);
    });
    this.gates.push(q);
    return this.show(q);
  }

  toggle(clock, options) {
    return this.flipFlop(clock, { ...options, data: (q) => this.gate("not", [q]) });
  }

  latch(gate, data, isLow = false) {
    if (this.random.below(2)) {
      const q = `l${this.count++}`;
      this.lines.unshift(`reg ${q};`);
      this.lines.push(`always @* if (${isLow ? "!" : ""}${gate}) ${q} <= ${data};`);
      this.gates.push(q);
      return this.show(q);
    }
    const q = this.wire();
    this.lines.push(`${isLow ? "DLL_X1" : "DLH_X1"} u${q} (.D(${data}), .${isLow ? "GN" : "G"}(${gate}), .Q(${q}));`);
    return this.show(q);
  }

  show(net) {
    this.nets.push(net);
    this.states.push(net);
    return net;
  }

  text() {
    for (const add of this.late) add();
    this.outputs = this.states.map((state, i) => this.gate("xor", [state, this.pick(i % 2 ? this.nets : DATA_INPUTS)]));
    this.inputs = [...this.clocks, "rst", "g", ...DATA_INPUTS];
    const lines = this.lines.filter((line) => !this.outputs.some((net) => line === `wire ${net};`));
    return `module top (${[...this.inputs, ...this.outputs]});\ninput ${this.inputs};\noutput ${this.outputs};\n${lines.join("\n")}\nendmodule\n`;
  }
}

/** Each fills a design. `g` is an input that changes at times of its own. */
export const STYLES = {
  latches(design) {
    design.flipFlop("clk");
    design.latch("g", design.logic());
    design.latch("clk", design.logic(), true);
    design.latch("clk", design.logic());
    design.flipFlop("clk");
  },
  "master and slave"(design) {
    const data = design.wire();
    design.latch("clk", design.latch("clk", data, true));
    const next = design.gate("xor", [design.states[1], design.logic(DATA_INPUTS)]);
    design.gate("nor", [next, "rst"], data);
  },
  "both edges"(design) {
    for (const edge of ["posedge", "negedge", "negedge"]) design.flipFlop("clk", { edge });
    design.flipFlop(design.gate("not", ["clk"]));
  },
  "clock gates"(design) {
    design.flipFlop("clk");
    for (const _ of [0, 1]) {
      const gated = design.wire();
      design.late.push(() =>
        design.lines.push(`CLKGATE_X1 u${gated} (.CK(clk), .E(${design.logic()}), .GCK(${gated}));`),
      );
      design.flipFlop(gated);
    }
    design.flipFlop(design.gate("and", ["clk", design.logic(DATA_INPUTS)]));
  },
  ripple(design) {
    let clock = "clk";
    for (const _ of [0, 1, 2]) clock = design.toggle(clock, { edge: design.pick(["posedge", "negedge"]) });
    design.flipFlop(design.states[0], { data: (q) => design.logic([q, ...DATA_INPUTS]) });
    design.flipFlop(clock, { data: () => design.logic(DATA_INPUTS) });
  },
  "several clocks"(design) {
    design.clocks.push("clk2");
    for (const clock of ["clk", "clk2", "clk", "clk2"])
      design.flipFlop(clock, { edge: design.pick(["posedge", "posedge", "negedge"]) });
  },
  "self-reset"(design) {
    const reset = design.wire();
    const low = design.toggle("clk", { reset });
    const high = design.flipFlop("clk", { reset, data: (q) => design.gate("xor", [q, low]) });
    design.gate("or", ["rst", design.gate("and", [low, high])], reset);
    design.flipFlop("clk");
  },
  loops(design) {
    const data = design.logic([...design.nets, design.flipFlop("clk")]);
    const [q, bar, set] = [design.wire(), design.wire(), design.gate("nand", [data, "g"])];
    design.gate("nand", [set, bar], q);
    design.gate("nand", [design.gate("nand", [set, "g"]), q], bar);
    design.show(q);
    design.flipFlop("clk");
  },
  "three-state"(design) {
    design.flipFlop("clk");
    const [bus, on] = [design.wire(), design.logic()];
    design.lines.push(`bufif1 (${bus}, ${design.logic()}, ${on});`);
    design.lines.push(
      design.pick([`notif0 (${bus}, ${design.logic()}, ${on});`, `assign ${bus} = ${on} ? 1'bz : ${design.logic()};`]),
    );
    design.show(bus);
    design.flipFlop("clk");
  },
  /** With races and glitches. */
  "clocks from any logic"(design) {
    design.toggle("clk");
    design.flipFlop("clk");
    design.flipFlop(design.logic([...design.nets, "clk"]));
    design.latch(design.logic(), design.logic());
    design.flipFlop(design.pick(design.states));
  },
};

/** A row of inputs for each cycle, or with several clocks for each moment. The reset lasts for the first four. */
function stimulus({ clocks, inputs }, random, count) {
  const rows = [];
  for (let row = 0; row < count; row++) {
    const values = Object.fromEntries(inputs.map((net) => [net, random.below(2)]));
    const isTick = clocks.length > 1 && row % 3 > 0;
    const kept = row === 0 ? [] : inputs.filter((net) => clocks.includes(net) !== isTick);
    // The gate of a latch and its data change in different rows.
    const still = row === 0 ? [] : row % 2 ? ["g"] : DATA_INPUTS;
    for (const net of [...(clocks.length > 1 ? kept : []), ...still]) values[net] = rows[row - 1][net];
    if (clocks.length === 1 || row === 0) for (const clock of clocks) values[clock] = 0;
    rows.push({
      ...values,
      rst: row === 0 ? 1 : isTick ? rows[row - 1].rst : Number(row < 4),
      ...(row < 2 && { g: 1 }),
    });
  }
  return rows;
}

/** Draws a design, and runs it healthy and with each of some nets forced. Each run is a table and a dump. */
export async function simulated(style, random, folder, faults = 3) {
  const design = new Design(random);
  STYLES[style](design);
  const netlist = design.text();
  const { inputs, outputs, clocks } = design;
  const rows = stimulus(design, random, 40);
  const forced = [undefined, ...random.sample(design.gates, faults).map((net) => [net, random.below(2)])];
  const cycle = clocks.length === 1 ? "#1 clk = 1; #3 clk = 0; #1" : "#1";
  const steps = rows.map(
    (row) =>
      `${inputs.map((net) => `${net} = ${row[net]};`).join(" ")} #3 $display("${outputs.map(() => "%b")}", ${outputs}); ${cycle};`,
  );
  writeFileSync(
    join(folder, "bench.v"),
    `${CELLS}\n${netlist}\nmodule bench; reg ${inputs}; wire ${outputs}; integer fault; top dut (${[...inputs, ...outputs]});
    initial begin if ($value$plusargs("fault=%d", fault)); $dumpfile("run.vcd"); $dumpvars(1, ${[...inputs, ...outputs]});
    ${forced.map((fault, i) => (fault ? `if (fault == ${i}) force dut.${fault[0]} = ${fault[1]};` : "")).join("\n")}
    ${steps.join("\n")} end endmodule`,
  );
  const run = execa({ cwd: folder });
  await run`iverilog -o bench.vvp bench.v`;
  const runs = [];
  for (const [i, fault] of forced.entries()) {
    const shown = (await run`vvp bench.vvp +fault=${i}`).stdout.split("\n").slice(1);
    const table = [
      [...inputs, ...outputs],
      ...rows.map((row, at) => `${inputs.map((net) => row[net])},${shown[at]}`),
    ].join("\n");
    runs.push({ fault, table, dump: readFileSync(join(folder, "run.vcd"), "utf8") });
  }
  return { netlist, inputs, outputs, runs };
}
