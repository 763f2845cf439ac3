import { parseModules } from "./parser.js";
import type { Module } from "./syntax.js";

const EXPRESSIONS: Readonly<Record<string, string>> = {
  BUF: "A & A",
  NOT: "~A",
  AND: "A & B",
  NAND: "~(A & B)",
  OR: "A | B",
  NOR: "~(A | B)",
  XOR: "A ^ B",
  XNOR: "~(A ^ B)",
  ANDNOT: "A & ~B",
  ORNOT: "A | ~B",
  MUX: "S ? B : A",
  NMUX: "~(S ? B : A)",
};

/** The cells that Yosys instantiates under `write_verilog -noexpr`, as modules. */
export function yosysCells(): Map<string, Module> {
  const gates = Object.entries(EXPRESSIONS).map(([name, expression]) => {
    const inputs = [...new Set(expression.match(/[A-Z]/g))].sort();
    return `module \\$_${name}_ (input ${inputs}, output Y); assign Y = ${expression}; endmodule`;
  });
  const flipFlops = ["P", "N"].map(
    (edge) => `module \\$_DFF_${edge}_ (input D, C, output Q); always @(posedge C) Q <= D; endmodule`,
  );
  return parseModules([...gates, ...flipFlops].join(" "), "");
}
