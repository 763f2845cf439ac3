/** One instance of a cell: a gate for each output, or a flip-flop. */
import type { CircuitBuilder, Position } from "../../../circuit/builder.js";
import {
  allOf,
  inverse,
  lookUp,
  mux,
  ONE,
  parityOf,
  someOf,
  type Term,
  Terms,
  ZERO,
} from "../../../circuit/functions.js";
import { printable } from "../../../support/words.js";
import { parseExpression } from "../verilog/expressions.js";
import type { Expression } from "../verilog/syntax.js";
import { Tokens } from "../verilog/tokens.js";
import type { Cell } from "./table.js";

type NetOfPin = (pin: string) => number;

const OPERATORS: Readonly<Record<string, (of: readonly Term[]) => Term>> = {
  "~": ([term]) => inverse(term),
  "&": allOf,
  "|": someOf,
  "^": parityOf,
  "?": ([select, whenOne, whenZero]) => mux(select, whenZero, whenOne),
};

const parsed = new Map<string, Expression>();

function termOf(text: string, netOf: NetOfPin): Term {
  const evaluate = (part: Expression): Term => {
    if (part.kind === "name") return netOf(part.name);
    if (part.kind === "operator") return OPERATORS[part.operator](part.of.map(evaluate));
    return part.kind === "constant" && part.bits[0] === "1" ? ONE : ZERO;
  };
  if (!parsed.has(text)) parsed.set(text, parseExpression(new Tokens(text, "")));
  return evaluate(parsed.get(text) as Expression);
}

/** A parameter's value is its bits, the least significant first. */
export function addCell(
  builder: CircuitBuilder,
  cell: Cell,
  netOf: NetOfPin,
  parameters: ReadonlyMap<string, string> | undefined,
  at: Position,
): void {
  const { name, flipFlop, parameter = "INIT" } = cell;
  for (const [other, bits] of parameters ?? [])
    if (other.endsWith("_INVERTED") && bits.includes("1"))
      throw builder.error(`the parameter ${printable(other)} of ${name} is not supported`, at);
  const given = parameters?.get(parameter);
  const terms = new Terms(builder, at);
  const forcing = (text: string | undefined): number | undefined => {
    const term = text ? termOf(text, netOf) : ZERO;
    return term === ZERO ? undefined : terms.net(term);
  };
  for (const [pin, logic] of Object.entries(cell.outputs)) {
    if (typeof logic !== "string") {
      const rows = given?.padEnd(2 ** logic.length, "0").slice(0, 2 ** logic.length);
      if (!rows || rows.includes("x"))
        throw builder.error(
          `${name} needs its table, in 0s and 1s, as the parameter ${parameter} (in BLIF, on a .param line)`,
          at,
        );
      terms.gate(netOf(pin), lookUp(rows, logic.map(netOf)), "LUT");
    } else if (!flipFlop) terms.gate(netOf(pin), termOf(logic, netOf), "EXPRESSION", true);
    else
      builder.flipFlop(netOf(pin), terms.net(termOf(logic, netOf)), at, {
        clock: flipFlop.clock === undefined ? undefined : netOf(flipFlop.clock),
        edge: flipFlop.edge,
        start: given?.[0] === "0" ? 0 : given?.[0] === "1" ? 1 : undefined,
        set: forcing(flipFlop.set),
        reset: forcing(flipFlop.reset),
      });
  }
}
