/** A library's cell, as Liberty, a Verilog model and the built-in tables all give it. */
import { allOf, inverse, mux, someOf, type Term, ZERO } from "../../../circuit/functions.js";
import { areEqual, simplified } from "./logic.js";

/** A flip-flop or a latch. */
export interface Storage {
  readonly name: string;
  readonly isLatch: boolean;
  /** A flip-flop takes `data` as this rises, and a latch while it is 1. */
  readonly clock: Term;
  readonly data: Term;
  /** Asynchronous, and never 1 together. */
  readonly set: Term;
  readonly reset: Term;
}

export interface CellOutput {
  readonly pin: string;
  readonly logic: Term;
  /** 1 while a three-state output drives nothing. */
  readonly off?: Term;
}

/** The variables of its terms are its inputs, and then its states. */
export interface StandardCell {
  readonly name: string;
  readonly inputs: readonly string[];
  readonly states: readonly Storage[];
  readonly outputs: readonly CellOutput[];
  /** Its power pins, beside those that have the usual names. */
  readonly supplies?: readonly string[];
  /** The order of connections by position, which only a Verilog model fixes. */
  readonly order?: readonly string[];
}

export const GROUND = /^(d?vss\w?|v?gnd|vnb|vpw|vbn|vbb|vsubs?)$/i;
export const POWER = /^(d?vdd\w?|vcc|v?pwr(in)?|vpb|vnw|vbp|vpp|kapwr|lowlvpwr|lvpwr)$/i;

export const pinsOfCell = ({ inputs, outputs }: StandardCell): string[] => [
  ...new Set([...inputs, ...outputs.map(({ pin }) => pin)]),
];

export const isSupply = (cell: StandardCell, pin: string): boolean =>
  cell.supplies?.includes(pin) || ((POWER.test(pin) || GROUND.test(pin)) && !pinsOfCell(cell).includes(pin));

/** The state after the clock's edge, or after the latch's gate has been as it is. */
export function nextOf({ isLatch, clock, data, set, reset }: Storage, state: number): Term {
  return allOf([inverse(reset), someOf([set, isLatch ? mux(clock, state, data) : data])]);
}

/** `set` and `reset` from conditions that may hold together, and what the state is then. */
export function forcing(preset: Term, clear: Term, both: Term): Pick<Storage, "set" | "reset"> {
  if (preset === ZERO || clear === ZERO) return { set: preset, reset: clear };
  return {
    set: allOf([preset, someOf([inverse(clear), both])]),
    reset: allOf([clear, someOf([inverse(preset), inverse(both)])]),
  };
}

/** Puts each function in its plainest form. An output that differs from a state only while that is forced is the state. */
export function tidied(cell: StandardCell): StandardCell {
  const shown = (logic: Term): Term | undefined =>
    cell.states
      .flatMap(({ set, reset }, i) => {
        const state = cell.inputs.length + i;
        return [state, inverse(state)].filter((term) => areEqual(logic, term, someOf([set, reset])));
      })
      .at(0);
  return {
    ...cell,
    states: cell.states.map((state) => ({
      ...state,
      clock: simplified(state.clock),
      data: simplified(state.data),
      set: simplified(state.set),
      reset: simplified(state.reset),
    })),
    outputs: cell.outputs.map(({ pin, logic, off }) => ({
      pin,
      logic: shown(logic) ?? simplified(logic),
      off: off === undefined || simplified(off) === ZERO ? undefined : simplified(off),
    })),
  };
}
