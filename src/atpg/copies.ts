/**
 * The healthy circuit and faulty copies of it as clauses, each node only once it is asked for. A node has a literal for
 * "certainly 0" and one for "certainly 1". Unless an unknown input reaches it, one is the other's inverse and costs nothing.
 */

import { inverts, type Logic, Op, UNKNOWN, withoutInversion } from "../circuit/circuit.js";
import { spread } from "../circuit/slice.js";
import { type Literal, negated, type Solver } from "../sat/solver.js";
import type { Assignment } from "./faults.js";
import { FREE, type Mode } from "./mode.js";

export const [YES, NO]: Literal[] = [1, -1];

/** The circuit with a stem flipped. Outside the stem's cone it is the healthy one. */
export interface Copy {
  readonly cone: Uint8Array;
  /** By `Assignment`, or 0 if it is not encoded yet. */
  readonly literals: Int32Array;
}

export class Copies {
  readonly healthy: Copy;
  variables = 0;

  constructor(
    private readonly logic: Logic,
    private readonly mode: Mode,
    readonly solver: Solver,
  ) {
    this.healthy = { cone: new Uint8Array(logic.size).fill(1), literals: new Int32Array(2 * logic.size) };
    solver.add([this.newVariable()]);
  }

  newVariable(): number {
    this.variables = this.solver.newVariable();
    return this.variables;
  }

  all(given: readonly Literal[]): Literal {
    if (given.includes(NO)) return NO;
    const literals = given.filter((literal) => literal !== YES);
    if (literals.length <= 1) return literals[0] ?? YES;
    const result = this.newVariable();
    for (const literal of literals) this.solver.add([-result, literal]);
    this.solver.add([result, ...negated(literals)]);
    return result;
  }

  some(literals: readonly Literal[]): Literal {
    return -this.all(negated(literals));
  }

  unequal(a: Literal, b: Literal): Literal {
    if (Math.abs(a) === Math.abs(b)) return a === b ? NO : YES;
    if (Math.abs(a) === YES || Math.abs(b) === YES) return -a * b;
    const result = this.newVariable();
    for (const sign of [1, -1]) {
      this.solver.add([-result, sign * a, sign * b]);
      this.solver.add([result, sign * a, -sign * b]);
    }
    return result;
  }

  /** `when` may hold only where the stem is certain, unless it always does. */
  flipped(stem: number, when: Literal): Copy {
    const copy = { cone: new Uint8Array(this.logic.size), literals: new Int32Array(2 * this.logic.size) };
    spread(this.logic.fanout, [stem], copy.cone);
    const [zero, one] = [this.literalOf(2 * stem), this.literalOf(2 * stem + 1)];
    const flippedOne = when === YES ? zero : this.unequal(one, when);
    copy.literals.set(
      [when === YES ? one : zero === -one ? -flippedOne : this.unequal(zero, when), flippedOne],
      2 * stem,
    );
    return copy;
  }

  /** Where the node certainly has the value. */
  literalOf(assignment: Assignment, copy = this.healthy): Literal {
    const { start, items } = this.logic.fanin;
    const { literals, cone } = copy;
    if (!cone[assignment >> 1]) return this.literalOf(assignment);
    for (const waiting = [assignment >> 1]; literals[assignment] === 0; ) {
      const [node, count] = [waiting[waiting.length - 1], waiting.length];
      for (let pin = start[node]; literals[2 * node] === 0 && pin < start[node + 1]; pin++)
        if (cone[items[pin]] && literals[2 * items[pin]] === 0) waiting.push(items[pin]);
      if (waiting.length > count) continue;
      if (literals[2 * node] === 0) this.encode(node, copy);
      waiting.pop();
    }
    return literals[assignment];
  }

  /** The inputs in the solver's model. Those that it was not asked about stay `FREE`. */
  inputs(): Uint8Array {
    const { literals } = this.healthy;
    return this.mode.inputs.map((level, net) =>
      level === FREE && literals[2 * net] ? Number(this.solver.holds(literals[2 * net + 1])) : level,
    );
  }

  private encode(node: number, copy: Copy): void {
    const op = node < this.logic.inputCount ? Op.And : this.logic.op[node];
    const [zero, one] = node < this.logic.inputCount ? this.ofInput(node) : this.ofGate(node, copy);
    copy.literals[2 * node + inverts(op)] = zero;
    copy.literals[2 * node + 1 - inverts(op)] = one;
  }

  private ofInput(net: number): Literal[] {
    const level = this.mode.inputs[net];
    const one = level === FREE ? this.newVariable() : level === 1 ? YES : NO;
    return [level === UNKNOWN ? NO : -one, one];
  }

  /** Before it inverts. */
  private ofGate(node: number, copy: Copy): Literal[] {
    const { start, items } = this.logic.fanin;
    const [kind, zeros, ones]: [number, Literal[], Literal[]] = [withoutInversion(this.logic.op[node]), [], []];
    for (let pin = start[node]; pin < start[node + 1]; pin++) {
      zeros.push(this.literalOf(2 * items[pin], copy));
      ones.push(this.literalOf(2 * items[pin] + 1, copy));
    }
    const isCertain = zeros.every((zero, i) => zero === -ones[i]);
    if (kind !== Op.Xor) {
      const one = kind === Op.And ? this.all(ones) : this.some(ones);
      return [isCertain ? -one : kind === Op.And ? this.some(zeros) : this.all(zeros), one];
    }
    const parity = ones.reduce((a, b) => this.unequal(a, b), NO);
    const known = this.all(zeros.map((zero, i) => (zero === -ones[i] ? YES : this.some([zero, ones[i]]))));
    return [this.all([known, -parity]), this.all([known, parity])];
  }
}
