// Netlists of a few Nangate cells in Icarus Verilog, with any one pin stuck. Nothing here is shared with src/.
import { execa } from "execa";

const GATES = {
  INV_X1: ["ZN", "~A_"],
  BUF_X1: ["Z", "A_"],
  XOR2_X1: ["Z", "A_ ^ B_"],
  AND2_X1: ["ZN", "A1_ & A2_"],
  OR2_X1: ["ZN", "A1_ | A2_"],
  NAND2_X1: ["ZN", "~(A1_ & A2_)"],
  NOR4_X1: ["ZN", "~(A1_ | A2_ | A3_ | A4_)"],
};

/** Each input passes a buffer, so that it can be forced apart from its net. */
const head = (type, output, inputs) =>
  `module ${type}(output ${output}, input ${inputs}); ${inputs.map((pin) => `wire ${pin}_; buf (${pin}_, ${pin});`).join(" ")}`;

const flipFlop = (type, force, value) => `${head(type, "Q", ["D", "SI", "SE", "CK", ...(force ? [force] : [])])}
  reg state; initial state = $test$plusargs("ones"); buf (Q, state);
  always @(posedge CK_) if ($time > 0) state <= ${force ? `!${force}_ ? ${value} : ` : ""}SE_ ? SI_ : D_;
  ${force ? `always @(${force}_) #0.1 if (${force}_ === 0) state <= ${value};` : ""}
endmodule`;

const CELLS = [
  "`timescale 1ns/1ps",
  ...Object.entries(GATES).map(
    ([type, [pin, logic]]) => `${head(type, pin, logic.match(/\w+(?=_)/g))} assign ${pin} = ${logic}; endmodule`,
  ),
  flipFlop("SDFF_X1"),
  flipFlop("SDFFR_X1", "RN", 0),
  flipFlop("SDFFS_X1", "SN", 1),
].join("\n");

/** The wires to force for a site: every pin that reads its net, or the one that it names. */
function wiresOf(netlist, site) {
  const pins = [...netlist.matchAll(/\w+_X1 (\w+) \((.*)\);/g)].flatMap(([, cell, list]) =>
    [...list.matchAll(/\.(\w+)\(([^)]*)\)/g)].map(([, pin, net]) => ({
      cell,
      pin,
      net,
      isOutput: /^(Q|Z|ZN)$/.test(pin),
    })),
  );
  const [from, to, repeat = 1] = site.split(/->|#/);
  const driver = pins.find(({ cell, isOutput }) => isOutput && cell === site);
  if (driver) return [`${driver.cell}.${driver.pin}`];
  const readers = pins.filter(({ net, isOutput }) => !isOutput && net === from);
  const named = to ? readers.filter(({ cell }) => cell === to).slice(repeat - 1, repeat) : readers;
  return named.map(({ cell, pin }) => `${cell}.${pin}_`);
}

/** Gives a function from a fault, or none, and the state at power-up to the lines that the test bench prints for it. */
export async function faultyChips({ write, path }, netlist, testbench, faults) {
  const top = /module \\(\w+)/.exec(testbench)[1];
  const forcing = (fault) =>
    wiresOf(netlist, fault.slice(0, -2)).map((wire) => `force ${top}.dut.${wire} = ${fault.at(-1)};`);
  const unplaced = faults.filter((fault) => forcing(fault).length === 0);
  if (unplaced.length > 0) throw new Error(`no wire for ${unplaced}`);
  const injector = `module inject; integer n; initial if ($value$plusargs("fault=%d", n)) case (n)
    ${faults.map((fault, i) => `${i}: begin ${forcing(fault).join(" ")} end`).join("\n")} default: ; endcase endmodule`;
  await execa("iverilog", ["-o", path("chips"), write("all.v", [CELLS, netlist, testbench, injector].join("\n"))]);
  return async (fault, ones = false) =>
    (await execa("vvp", [path("chips"), `+fault=${faults.indexOf(fault)}`, ...(ones ? ["+ones"] : [])])).stdout;
}

export const failuresIn = (log) => log.split("\n").filter((line) => !line.startsWith("//"));
