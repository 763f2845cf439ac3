/** The cells that Yosys leaves to us, bit by bit: what only routes or combines bits. It takes arithmetic apart itself. */

import { range } from "../../support/collections.js";
import type { BitLogic } from "./bit-logic.js";
import { MATCH } from "./sites.js";

/** A number for a wire, or "0", "1", "x" or "z". */
export type Bit = number | string;

export interface YosysCell {
  readonly type: string;
  readonly parameters: Readonly<Record<string, string>>;
  readonly attributes: Readonly<Record<string, string>>;
  readonly connections: Readonly<Record<string, readonly Bit[]>>;
}

/** One bit of a cell's output: the bits that it reads, and what it makes of their nets. */
export type Recipe = readonly [reads: readonly Bit[], make: (nets: number[]) => number];

export const numberIn = (digits: string | undefined): number => Number.parseInt(digits ?? "", 2);

/** A bit of an operand, which is extended by its sign if all operands have one. */
export function operandBit({ connections, parameters }: YosysCell, port: string, index: number): Bit {
  const bits = connections[port];
  const isSigned = numberIn(parameters.A_SIGNED) === 1 && numberIn(parameters.B_SIGNED) !== 0;
  return bits[index] ?? (isSigned ? (bits.at(-1) ?? "0") : "0");
}

/** The wildcards of a `case`, a `casez` and a `casex`. */
const WILDCARDS = ["", "z", "xz"];

function comparison(logic: BitLogic, cell: YosysCell, wildcards?: string): Recipe {
  const { A, B } = cell.connections;
  const pairs = range(0, Math.max(A.length, B.length))
    .map((i) => [operandBit(cell, "A", i), operandBit(cell, "B", i)])
    .filter(([, label]) => typeof label === "number" || !wildcards?.includes(label));
  // No value that a circuit can have is identical to x or z.
  if (wildcards !== undefined && pairs.some(([a, b]) => a !== b && [a, b].some((bit) => bit === "x" || bit === "z")))
    return [[], () => logic.low];
  return [pairs.flat(), (nets) => logic.not(logic.or(pairs.map((_, i) => logic.xor(nets[2 * i], nets[2 * i + 1]))))];
}

function selection(logic: BitLogic, name: string, { A, B, S }: YosysCell["connections"], index: number): Recipe {
  // Yosys leaves x where a value cannot matter, as in the data of a write that is not enabled.
  const isIdle = (bit: Bit): boolean => bit === "x" && name.includes("$procmux");
  const arms = S.map((select, i) => [select, B[i * A.length + index]]).filter(([, value]) => !isIdle(value));
  const otherwise = isIdle(A[index]) ? (arms.pop()?.[1] ?? A[index]) : A[index];
  return [
    [otherwise, ...arms.flat()],
    ([first, ...nets]) => arms.reduce((sofar: number, _, i) => logic.mux(nets[2 * i], sofar, nets[2 * i + 1]), first),
  ];
}

/** The types that `recipeOf` takes, without their `$`, beside Yosys's single gates. */
export const WORD_TYPES =
  "not pos and or xor xnor mux pmux tribuf eq ne eqx nex logic_not logic_and logic_or reduce_and reduce_or reduce_bool reduce_xor reduce_xnor".split(
    " ",
  );

/** Nothing for a type that is none of those. */
export function recipeOf(logic: BitLogic, name: string, cell: YosysCell, index: number): Recipe | undefined {
  const { A, B } = cell.connections;
  const type = cell.type.replace(/^\$_?|_$/g, "").toLowerCase();
  const inverted = ([reads, make]: Recipe): Recipe => [reads, (nets) => logic.not(make(nets))];
  const both = (make: Recipe[1]): Recipe => [[operandBit(cell, "A", index), operandBit(cell, "B", index)], make];
  const parity = (nets: number[]): number => nets.reduce((a, b) => logic.xor(a, b), logic.low);
  if (type === "pos" || type === "buf") return [[operandBit(cell, "A", index)], ([net]) => net];
  if (type === "not") return [[operandBit(cell, "A", index)], ([net]) => logic.not(net)];
  if (type === "and" || type === "or") return both((nets) => logic[type](nets));
  if (type === "xor" || type === "xnor") return type === "xor" ? both(parity) : inverted(both(parity));
  if (type === "tribuf")
    return [[cell.connections.EN[0], "x", A[index]], ([on, off, value]) => logic.mux(on, off, value)];
  if (type === "mux" || type === "pmux") return selection(logic, name, cell.connections, index);
  if (!WORD_TYPES.includes(type) && type !== MATCH) return undefined;
  if (index > 0) return [[], () => logic.low];
  if (type === MATCH) return comparison(logic, cell, WILDCARDS[numberIn(cell.attributes[MATCH])]);
  if (/^(eq|ne)x?$/.test(type)) {
    const equal = comparison(logic, cell, type.endsWith("x") ? "" : undefined);
    return type[0] === "e" ? equal : inverted(equal);
  }
  if (type === "logic_and")
    return [[...A, ...B], (nets) => logic.and([logic.or(nets.slice(0, A.length)), logic.or(nets.slice(A.length))])];
  if (type === "reduce_and") return [A, (nets) => logic.and(nets)];
  if (type === "reduce_xor" || type === "reduce_xnor")
    return type === "reduce_xor" ? [A, parity] : inverted([A, parity]);
  const any: Recipe = [[...A, ...(B ?? [])], (nets) => logic.or(nets)];
  return type === "logic_not" ? inverted(any) : any;
}
