/** The parts of Verilog that only the models of cells need: the tables of primitives, and `specify` blocks. */
import { quoted } from "../../../support/words.js";
import { isLevelRow, type Row } from "../cells/state-table.js";
import type { Module } from "./syntax.js";
import type { Tokens } from "./tokens.js";

const SYMBOL = /\(([01x?b]{2})\)|[01x?brfpn*]/g;
const ROW = /^([^:]+):(?:([01x?b]):)?([01x-])$/;

/** From after a primitive's name to after its table. Levels go first, since they win over edges. */
export function parseTable(tokens: Tokens): Module["table"] {
  while (tokens.symbol !== "table") {
    if (tokens.kind === "end" || /^(endprimitive|module)$/.test(tokens.symbol)) throw tokens.unexpected('"table"');
    tokens.next();
  }
  const { line } = tokens;
  const texts = tokens
    .rawUntil("endtable")
    .replace(/\/\/.*|\/\*[\s\S]*?(\*\/|$)|\s/g, "")
    .toLowerCase()
    .split(";")
    .filter(Boolean);
  const rows = texts.map((text): Row => {
    const [, inputs, state = "?", next] = ROW.exec(text) ?? [];
    if (inputs === undefined || inputs.replace(SYMBOL, ""))
      throw tokens.error(`${quoted(text)} is no row of a table`, line);
    return { inputs: Array.from(inputs.matchAll(SYMBOL), ([symbol, edge]) => edge ?? symbol), state, next };
  });
  return {
    rows: [...rows.filter(isLevelRow), ...rows.filter((row) => !isLevelRow(row))],
    hasState: texts.some((text) => text.split(":").length === 3),
  };
}

/** Timing does not bear on the logic, but `$setuphold` and `$recrem` also drive delayed copies of their two signals. */
export function parseSpecify(tokens: Tokens, module: Module): void {
  module.isCell = true;
  while (tokens.kind !== "end") {
    const word = tokens.next();
    if (word === "endspecify") return;
    if ((word !== "setuphold" && word !== "recrem") || !tokens.accept("(")) continue;
    const names: (string | undefined)[] = [undefined];
    for (let open = 1; open > 0 && !/^(;|endspecify)?$/.test(tokens.text); tokens.next()) {
      open += Number(tokens.symbol === "(") - Number(tokens.symbol === ")");
      if (open === 1 && tokens.symbol === ",") names.push(undefined);
      else if (tokens.isIdentifier && !/^(pos|neg)edge$/.test(tokens.symbol)) names[names.length - 1] ??= tokens.text;
    }
    for (const i of [0, 1]) {
      const [signal, copy] = [names[i], names[7 + i]];
      if (signal && copy) module.delayed = new Map(module.delayed).set(copy, signal);
    }
  }
}
