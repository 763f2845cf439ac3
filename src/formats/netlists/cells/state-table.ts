/** From a table of levels and edges, which is a Verilog primitive's or Liberty's `statetable`, to a function or a state. */
import { allOf, inverse, lookUp, mux, ONE, someOf, type Term, ZERO } from "../../../circuit/functions.js";
import { range } from "../../../support/collections.js";
import { areEqual, MOST_TABLE_INPUTS, UNSPECIFIED } from "./logic.js";
import type { Storage } from "./standard.js";

/** In Verilog's symbols. The first row that matches counts. */
export interface Row {
  readonly inputs: readonly string[];
  readonly state: string;
  readonly next: string;
}

/** An input that is nothing is x for ever, as a timing notifier is. */
type Inputs = readonly (Term | undefined)[];
type Refusal = (cause: string) => Error;

const MOST_ROWS = 1000;
const EDGES: Readonly<Record<string, string>> = { r: "01", p: "01", f: "10", n: "10", "*": "??" };
const edgeOf = (symbol: string): string | undefined => (symbol.length === 2 ? symbol : EDGES[symbol]);
const fits = (symbol: string, value: string): boolean =>
  symbol === value || symbol === "?" || (symbol === "b" && value !== "x");

export const isLevelRow = ({ inputs }: Row): boolean => !inputs.some(edgeOf);

class Table {
  /** The columns that vary, and their terms. A case is a number with a bit for each. */
  readonly columns: number[];
  readonly terms: Term[];
  readonly cases: number[];

  constructor(
    private readonly rows: readonly Row[],
    private readonly inputs: Inputs,
    refuse: Refusal,
  ) {
    if (inputs.length > MOST_TABLE_INPUTS || rows.length > MOST_ROWS)
      throw refuse(`its table has more than ${MOST_TABLE_INPUTS} inputs or ${MOST_ROWS} rows, which is the limit`);
    if (rows.some((row) => row.inputs.length !== inputs.length))
      throw refuse(`a row of its table does not have ${inputs.length} inputs`);
    this.columns = range(0, inputs.length).filter((i) => inputs[i] !== undefined && this.constant(i) === undefined);
    this.terms = this.columns.map((i) => inputs[i] as Term);
    this.cases = range(0, 2 ** this.columns.length);
  }

  private constant(column: number): string | undefined {
    const term = this.inputs[column];
    return term === ZERO ? "0" : term === ONE ? "1" : undefined;
  }

  /** What follows in a case, if bit `changed` has just taken its value. Nothing if no row says. */
  step(given: number, state: string, changed?: number): string | undefined {
    const matches = (symbol: string, column: number): boolean => {
      const bit = this.columns.indexOf(column);
      const value = bit < 0 ? (this.constant(column) ?? "x") : String((given >> bit) & 1);
      const edge = edgeOf(symbol);
      if (!edge) return fits(symbol, value);
      return bit === changed && fits(edge[0], value === "1" ? "0" : "1") && fits(edge[1], value);
    };
    const row = this.rows.find((each) => fits(each.state, state) && each.inputs.every(matches));
    return row?.next === "-" ? state : row?.next;
  }

  term(value: (given: number) => boolean): Term {
    return lookUp(this.cases.map((given) => Number(value(given))).join(""), this.terms);
  }
}

export function functionOfTable(rows: readonly Row[], inputs: Inputs, refuse: Refusal): Term {
  const table = new Table(rows, inputs, refuse);
  const values = table.cases.map((given) => table.step(given, "x") ?? "x");
  if (values.includes("x")) throw refuse("its table gives x for some inputs that are 0 or 1");
  return table.term((given) => values[given] === "1");
}

/** Whether any change between 0s and 1s gives it a value. One that has none only watches for x. */
export const storesValues = (rows: readonly Row[]): boolean =>
  rows.some(({ inputs, next }) => /[01]/.test(next) && !inputs.some((symbol) => symbol.includes("x")));

/** `state` is the variable of the state itself. */
export function storageOfTable(
  rows: readonly Row[],
  inputs: Inputs,
  state: number,
  refuse: Refusal,
): Omit<Storage, "name"> {
  const table = new Table(rows, inputs, refuse);
  const { cases, terms } = table;
  const levels = ["0", "1"].map((held) => cases.map((given) => table.step(given, held) ?? held));
  const forced = (given: number): string | undefined =>
    levels[0][given] === levels[1][given] ? levels[0][given] : undefined;
  const controls = terms.flatMap((term, bit) =>
    [0, 1].map((level) => ({
      bit,
      clock: level ? term : inverse(term),
      active: (given: number): number => (given & ~(1 << bit)) | (level << bit),
    })),
  );
  const edges = controls.filter(({ bit, active }) =>
    cases.some((given) =>
      [0, 1].some(
        (held) =>
          levels[held][active(given)] === `${held}` && table.step(active(given), `${held}`, bit) === `${1 - held}`,
      ),
    ),
  );
  // A set or a reset also decides the state, but a latch's gate lets more inputs through.
  const passed = ({ active }: (typeof controls)[number]): number =>
    terms.filter((_, bit) => cases.some((given) => forced(active(given)) !== forced(active(given ^ (1 << bit)))))
      .length;
  const gates = controls.filter(({ active }) => cases.every((given) => forced(active(given)) !== undefined));
  const control = edges[0] ?? gates.sort((a, b) => passed(b) - passed(a))[0];
  if (!control || edges.length > 1) throw refuse("its table is no flip-flop with one clock, and no latch");
  const { bit, clock, active } = control;
  const idle = (given: number): number => active(given) ^ (1 << bit);
  const isLatch = edges.length === 0;
  if (!isLatch && cases.some((given) => forced(active(given)) !== forced(idle(given))))
    throw refuse("its table is no flip-flop with one clock, and no latch");
  const after = (held: string): Term => {
    const values = cases.map((given) => forced(active(given)) ?? table.step(active(given), held, bit) ?? "x");
    const open = table.term((given) => values[given] === "x");
    return someOf([table.term((given) => values[given] === "1"), allOf([open, UNSPECIFIED])]);
  };
  const [low, high] = [after("0"), after("1")];
  return {
    isLatch,
    clock,
    data: areEqual(low, high) ? low : mux(state, low, high),
    set: table.term((given) => forced(idle(given)) === "1"),
    reset: table.term((given) => forced(idle(given)) === "0"),
  };
}
