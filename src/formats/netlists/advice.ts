/** The commands of other tools that messages suggest. A test runs each one. */

/** The advice is for pasting into a shell, so a name that is not plain gives way to a stand-in. */
function command(file: string | undefined, standIn: string, write: (name: string) => string): string {
  const isPlain = file !== undefined && /^[\w./][\w./-]*$/.test(file);
  return isPlain ? `: ${write(file)}` : ` (copy the file to ${standIn} first): ${write(standIn)}`;
}

const yosys = (script: string): string => `yosys -p "${script}; write_blif netlist.blif"`;
const readVerilog = (name: string): string => `read_verilog ${name.endsWith(".sv") ? "-sv " : ""}${name}`;
const SYNTHESIS = "synth -flatten -auto-top";
/** Unlike synthesis, this keeps the gates that are there. */
const FLATTENING = "hierarchy -auto-top; proc; flatten; memory; techmap; opt_clean";

export const notGateLevel = (what: string, file: string | undefined): string =>
  `${what} is not gate-level Verilog. Make a netlist with${command(file, "design.v", (name) => yosys(`${readVerilog(name)}; ${SYNTHESIS}`))}`;

export const jsonAdvice = (file: string): string =>
  `Make a netlist with${command(file, "design.json", (name) => yosys(`read_json ${name}; ${FLATTENING}`))}`;

export const coarseCellAdvice = (): string =>
  `It is a cell of Yosys's that is no gate or flip-flop. From the source, make a netlist with: ${yosys(`read_verilog design.v; ${SYNTHESIS}`)}`;

export const unmapAdvice = (file: string | undefined): string =>
  `With the cells in cells.genlib, turn each into a .names with${command(file, "design.blif", (name) => `berkeley-abc -c "read_library cells.genlib; read_blif ${name}; unmap; write_blif netlist.blif"`)}`;
