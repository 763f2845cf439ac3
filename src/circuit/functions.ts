/** Richer functions as one gate: a node that can fail, over helpers that cannot. */
import type { CircuitBuilder, Position } from "./builder.js";
import { Op, withoutInversion } from "./circuit.js";

/** A net, or an operation on terms that has no net yet. */
export type Term = number | Operation;

export interface Operation {
  readonly op: Op;
  readonly of: readonly Term[];
}

export const ONE: Operation = { op: Op.And, of: [] };
export const ZERO: Operation = { op: Op.Or, of: [] };

export const isInverter = (term: Term): term is Operation & { readonly op: typeof Op.Nand } =>
  typeof term !== "number" && term.op === Op.Nand && term.of.length === 1;

export function inverse(term: Term): Term {
  if (typeof term === "number") return { op: Op.Nand, of: [term] };
  if (term === ONE || term === ZERO) return term === ONE ? ZERO : ONE;
  return isInverter(term) ? term.of[0] : { op: (term.op ^ 1) as Op, of: term.of };
}

function joined(op: typeof Op.And | typeof Op.Or, terms: readonly Term[]): Term {
  const [neutral, deciding] = op === Op.And ? [ONE, ZERO] : [ZERO, ONE];
  if (terms.includes(deciding)) return deciding;
  const of = terms.filter((term) => term !== neutral);
  if (of.length <= 1) return of[0] ?? neutral;
  // By De Morgan, which spares the inverters.
  return of.every(isInverter) ? { op: op === Op.And ? Op.Nor : Op.Nand, of: of.map((term) => term.of[0]) } : { op, of };
}

export const allOf = (terms: readonly Term[]): Term => joined(Op.And, terms);
export const someOf = (terms: readonly Term[]): Term => joined(Op.Or, terms);
export const parityOf = (terms: readonly Term[]): Term => (terms.length === 1 ? terms[0] : { op: Op.Xor, of: terms });

export function mux(select: Term, whenZero: Term, whenOne: Term): Term {
  if (whenZero === whenOne) return whenZero;
  return someOf([allOf([inverse(select), whenZero]), allOf([select, whenOne])]);
}

/** `rows[i]` is the value when the inputs spell `i`, the first being the least significant bit. */
export function lookUp(rows: string, inputs: readonly Term[]): Term {
  const known = new Map<string, Term>([
    ["0", ZERO],
    ["1", ONE],
  ]);
  const expand = (table: string, last: number): Term => {
    const half = table.length >> 1;
    const term =
      known.get(table) ??
      mux(inputs[last], expand(table.slice(0, half), last - 1), expand(table.slice(half), last - 1));
    known.set(table, term);
    return term;
  };
  return expand(rows, inputs.length - 1);
}

const NAMES = ["AND", "NAND", "OR", "NOR", "XOR", "XNOR"];

/** The usual name of a term that is one plain gate. */
export function plainName({ op, of }: Operation): string | undefined {
  if (!of.every((term) => typeof term === "number")) return undefined;
  if (of.length === 0) return (withoutInversion(op) === Op.And) === (op % 2 === 0) ? "VDD" : "GND";
  return of.length === 1 ? ["BUF", "NOT"][op % 2] : NAMES[op];
}

export class Terms {
  private readonly helpers = new Map<Operation, number>();

  constructor(
    private readonly builder: CircuitBuilder,
    private readonly at: Position,
  ) {}

  net(term: Term): number {
    if (typeof term === "number") return term;
    const net = this.helpers.get(term) ?? this.builder.helper(term.op, this.nets(term), this.at);
    this.helpers.set(term, net);
    return net;
  }

  /** Drives `net` by one gate. `type` names it, unless it is `plain` and a plain gate will do. */
  gate(net: number, term: Term, type: string, plain = false): void {
    const operation = typeof term === "number" ? { op: Op.And, of: [term] } : term;
    const name = (plain && plainName(operation)) || type;
    this.builder.gate(net, { name, op: operation.op }, this.nets(operation), this.at);
  }

  private nets({ of }: Operation): number[] {
    return of.map((inner) => this.net(inner));
  }
}
