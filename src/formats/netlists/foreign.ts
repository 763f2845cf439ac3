/** Formats that are not read, known by how they begin, so that the refusal can name them. */
import { InputError } from "../../support/errors.js";

const TRIVIA = /\s+|(?:\/\/|--)[^\r\n]*|\/\*[\s\S]*?\*\//y;
const EXPORT = "Have the tool that wrote or synthesises it write structural Verilog or BLIF";

const FORMATS: readonly (readonly [RegExp, string])[] = [
  [/^\(\s*edif\b/i, `this is EDIF, which is not read. ${EXPORT}`],
  [
    /^(library\s+\w+\s*[;,]|use\s+\w+\.|(entity|package)\s+\S+\s+is\b|architecture\s+\S+\s+of\b)/i,
    `this is VHDL, which is not read. ${EXPORT}`,
  ],
  [
    /^library\s*\(/,
    `this is a Liberty library of cells, not a circuit. Give the netlist that uses them, and this file with --library`,
  ],
];

/** How a text begins, after its comments. */
export function headOf(text: string): string {
  let start = 0;
  for (TRIVIA.lastIndex = 0; TRIVIA.test(text); ) start = TRIVIA.lastIndex;
  return text.slice(start, start + 1000);
}

export function refuseForeign(text: string, file: string): void {
  const head = headOf(text);
  for (const [pattern, cause] of FORMATS) if (pattern.test(head)) throw new InputError(cause, { file, line: 1 });
}
