/** The commands of other tools that messages suggest. A test runs each one. */

/** The advice is for pasting into a shell, so a name that is not plain gives way to a stand-in. */
function command(file: string | undefined, standIn: string, write: (name: string) => string): string {
  const isPlain = file !== undefined && /^[\w./][\w./-]*$/.test(file);
  return isPlain ? `: ${write(file)}` : ` (copy the file to ${standIn} first): ${write(standIn)}`;
}

const yosys = (script: string): string => `yosys -p "${script}; write_blif netlist.blif"`;
const readVerilog = (name: string): string => `read_verilog ${name.endsWith(".sv") ? "-sv " : ""}${name}`;
const SYNTHESIS = "synth -flatten -auto-top";

export const notGateLevel = (what: string, file: string | undefined): string =>
  `${what} is not gate-level Verilog. Make a netlist with${command(file, "design.v", (name) => yosys(`${readVerilog(name)}; ${SYNTHESIS}`))}`;

export const coarseCellAdvice = (): string =>
  `It is a cell of Yosys's that is no gate or flip-flop. From the source, make a netlist with: ${yosys(`read_verilog design.v; ${SYNTHESIS}`)}`;
