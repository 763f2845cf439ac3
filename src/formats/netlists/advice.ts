/** The commands of other tools that messages suggest. A test runs each one. */

import type { InputError } from "../../support/errors.js";

const synthesis = (name: string): string =>
  `yosys -p "read_verilog ${name.endsWith(".sv") ? "-sv " : ""}${name}; synth -flatten -auto-top; write_blif netlist.blif"`;

/** The advice is for pasting into a shell, so a name that is not plain gives way to a stand-in. */
export function notGateLevel(what: string, file: string | undefined): string {
  const isPlain = file !== undefined && /^[\w./][\w./-]*$/.test(file);
  const [name, first] = isPlain ? [file, ""] : ["design.v", " (copy the file to design.v first)"];
  return `${what} is not gate-level Verilog. Make a netlist with${first}: ${synthesis(name)}`;
}

export const coarseCellAdvice = (): string =>
  `It is a cell of Yosys's that is no gate or flip-flop. From the source, make a netlist with: ${synthesis("design.v")}`;

export const isNotGateLevel = ({ reason }: InputError): boolean => reason.includes("is not gate-level Verilog");
