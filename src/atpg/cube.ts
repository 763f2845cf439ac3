/**
 * A pattern in the making: values of the healthy circuit, each with all that it implies forwards and backwards. A value that
 * was asked for is pending until the inputs give it.
 */

import { inverts, type Logic, Op, UNKNOWN, withoutInversion } from "../circuit/circuit.js";
import type { Assignment } from "./faults.js";
import type { Mode, Pattern } from "./mode.js";

export class Cube {
  /** For each node: 0, 1, or `UNKNOWN` while it is open. */
  readonly values: Uint8Array;
  /** Gates looked at, as a measure of work that is the same on every run. */
  steps = 0;
  /** How many more choices may be taken back. */
  backtracks = 0;
  private readonly trail: Int32Array;
  private length = 0;
  private implied = 0;
  private justified = 0;
  /** For each node that has a value, whether that came from its inputs. */
  private readonly isGiven: Uint8Array;
  private readonly base: number;

  constructor(
    readonly logic: Logic,
    readonly mode: Mode,
  ) {
    const { size, inputCount, fanin } = logic;
    [this.values, this.trail, this.isGiven] = [
      new Uint8Array(size).fill(UNKNOWN),
      new Int32Array(size),
      new Uint8Array(size),
    ];
    for (const [net, level] of mode.inputs.entries()) if (level < UNKNOWN) this.set(net, level, 1);
    for (let node = inputCount; node < size; node++) if (fanin.start[node] === fanin.start[node + 1]) this.imply(node);
    this.propagate();
    this.base = this.justified = this.length;
  }

  /** A point to go back to. */
  get mark(): number {
    return this.length;
  }

  get pattern(): Pattern {
    const { mode, values } = this;
    return { mode, inputs: mode.inputs.map((level, net) => (values[net] === UNKNOWN ? level : values[net])) };
  }

  undo(mark = this.base): void {
    while (this.length > mark) this.values[this.trail[--this.length]] = UNKNOWN;
    this.implied = mark;
    this.justified = Math.min(this.justified, mark);
  }

  /** Whether one of these is ruled out already. */
  contradicts(wanted: Int32Array, from = 0, to = wanted.length): boolean {
    for (let at = from; at < to; at++) if (this.values[wanted[at] >> 1] === (~wanted[at] & 1)) return true;
    return false;
  }

  /** After a no from this or any call below, `undo` must follow. */
  require(wanted: Int32Array): boolean {
    for (let at = 0; at < wanted.length; at++) if (!this.set(wanted[at] >> 1, wanted[at] & 1, 0)) return false;
    return this.propagate();
  }

  /** Makes the gate pass on a change of its input `from`. */
  open(gate: number, from: number): boolean {
    const { op, fanin } = this.logic;
    for (let pin = fanin.start[gate]; op[gate] < Op.Xor && pin < fanin.start[gate + 1]; pin++)
      if (fanin.items[pin] !== from && !this.set(fanin.items[pin], op[gate] < Op.Or ? 1 : 0, 0)) return false;
    return this.propagate();
  }

  /** Chooses values until none is pending, the cheapest first. `costs` go by `Assignment`. */
  justify(costs: Float64Array): boolean {
    const choices: { mark: number; at: number; other: Assignment }[] = [];
    const first = this.justified;
    for (let at = first; at < this.length; ) {
      const node = this.trail[at];
      let choice = this.isGiven[node] ? -1 : this.choiceFor(node, costs);
      if (choice < 0) at++;
      else choices.push({ mark: this.length, at, other: choice ^ 1 });
      while (choice >= 0 && !(this.set(choice >> 1, choice & 1, 0) && this.propagate())) {
        const last = choices.pop();
        if (!last || this.backtracks-- <= 0) return false;
        this.undo(last.mark);
        [at, choice] = [last.at, last.other];
      }
    }
    this.justified = this.length;
    return true;
  }

  /** The cheapest open input's value, or -1 if the inputs already give the gate's. */
  private choiceFor(gate: number, costs: Float64Array): Assignment {
    const { values } = this;
    const { start, items } = this.logic.fanin;
    const kind = withoutInversion(this.logic.op[gate]);
    const deciding = kind === Op.And ? 0 : 1;
    let best = -1;
    for (let pin = start[gate]; pin < start[gate + 1]; pin++) {
      const input = items[pin];
      if (kind !== Op.Xor && values[input] === deciding) return -1;
      if (values[input] !== UNKNOWN) continue;
      const own = 2 * input + (kind !== Op.Xor ? deciding : Number(costs[2 * input + 1] < costs[2 * input]));
      if (best < 0 || costs[own] < costs[best]) best = own;
    }
    return best;
  }

  private set(node: number, value: number, isGiven: number): boolean {
    const { values } = this;
    if (values[node] !== UNKNOWN) return values[node] === value;
    if (node < this.logic.inputCount && this.mode.inputs[node] === UNKNOWN) return false;
    values[node] = value;
    this.isGiven[node] = isGiven;
    this.trail[this.length++] = node;
    return true;
  }

  private propagate(): boolean {
    const { values, trail, isGiven } = this;
    const { op, inputCount } = this.logic;
    const { start, items } = this.logic.fanout;
    for (let back = this.implied; this.implied < this.length; ) {
      // Backwards first, where a conflict is soon met and little else.
      for (; back < this.length; back++)
        if (!isGiven[trail[back]] && trail[back] >= inputCount && !this.imply(trail[back])) return false;
      const node = trail[this.implied++];
      const value = values[node];
      this.steps += 1 + start[node + 1] - start[node];
      for (let pin = start[node]; pin < start[node + 1]; pin++) {
        const reader = items[pin];
        if (values[reader] !== UNKNOWN && isGiven[reader]) continue;
        if (!(op[reader] >> 1 === value ? this.set(reader, value ^ inverts(op[reader]), 1) : this.imply(reader)))
          return false;
      }
    }
    return true;
  }

  /** What follows at one gate from the values around it. */
  private imply(gate: number): boolean {
    const { values } = this;
    const { start, items } = this.logic.fanin;
    const op = this.logic.op[gate];
    // 0 decides an AND and 1 an OR. An XOR's 2 is no value that counts here.
    const deciding = op >> 1;
    let open = 0;
    let last = 0;
    let parity = inverts(op);
    for (let pin = start[gate]; pin < start[gate + 1]; pin++) {
      const value = values[items[pin]];
      if (value === UNKNOWN) {
        open++;
        last = items[pin];
      } else if (value === deciding) return this.set(gate, deciding ^ inverts(op), 1);
      else parity ^= value;
    }
    const undecided = op >= Op.Xor ? parity : deciding ^ 1 ^ inverts(op);
    if (open === 0) return this.set(gate, undecided, 1);
    if (values[gate] === UNKNOWN) return true;
    if (op >= Op.Xor) return open > 1 || this.set(last, parity ^ values[gate], 0);
    if (values[gate] !== undecided) return open > 1 || this.set(last, deciding, 0);
    for (let pin = start[gate]; pin < start[gate + 1]; pin++) if (!this.set(items[pin], deciding ^ 1, 0)) return false;
    return true;
  }
}
