/**
 * Testing a set of gates against 32 vectors at once, by trying each inversion: each choice of the gates to invert.
 *
 * The inversions are taken in Gray-code order and only changes are propagated, so one more inversion costs one gate's fan-out.
 * Under a fixed fault model the set holds faults, and there is nothing to choose.
 */
import { evaluate } from "../../../simulation/simulate.js";
import { Worklist } from "../../../simulation/worklist.js";
import { netsOf } from "../../question/problem.js";
import type { Frame } from "../packed.js";
import type { VectorProblem } from "../problem.js";

/** Beyond this many unmeasured gates in a set, a SAT call is cheaper than trying every inversion. */
export const MOST_TRIED_GATES = 10;

/** A gate's state. Under a fixed model it is `FIXED` plus the number of its behaviour. */
const [HEALTHY, FAULTY, INVERTED, FIXED] = [0, 1, 2, 3];

export class Replay {
  private readonly waiting: Worklist;
  private readonly state: Uint8Array;
  private readonly mismatch: Int32Array;
  private readonly touched: Uint8Array;
  private readonly undo: number[] = [];
  private readonly checked: number[] = [];

  constructor(private readonly problem: VectorProblem) {
    const { circuit } = problem;
    this.waiting = new Worklist(circuit);
    this.state = new Uint8Array(circuit.size);
    this.mismatch = new Int32Array(circuit.size);
    this.touched = new Uint8Array(circuit.size);
  }

  /** The gates that the inversions differ in: those whose value is neither fixed nor measured in every lane. */
  private unmeasured({ known, lanes }: Frame, gates: readonly number[]): number[] {
    return this.problem.model.fixed ? [] : netsOf(this.problem, gates).filter((net) => known[net] !== lanes);
  }

  /** Whether `inversions` ends in reasonable time. */
  canTry(frame: Frame, gates: readonly number[], inputs: readonly number[] = []): boolean {
    return this.unmeasured(frame, gates).length + inputs.length <= MOST_TRIED_GATES;
  }

  /** During an inversion: the nets that were evaluated so far. The others carry what they did before. */
  *evaluated(): Generator<[net: number, before: number]> {
    for (let i = 0; i < this.undo.length; i += 2) yield [this.undo[i], this.undo[i + 1]];
  }

  /**
   * Yields the lanes that each inversion explains. Meanwhile `frame.values` holds what the nets then carry. The first
   * inverts all the gates. Unknown `inputs` are tried at both values too.
   */
  *inversions(frame: Frame, gates: readonly number[], inputs: readonly number[] = []): Generator<number> {
    const { state, waiting, undo, touched } = this;
    const { model, live } = this.problem;
    const free = [...inputs, ...this.unmeasured(frame, gates)].reverse();
    const nets = [...netsOf(this.problem, gates), ...inputs];
    nets.forEach((net, i) => {
      state[net] = model.fixed && i < gates.length ? FIXED + (gates[i] % model.perGate) : INVERTED;
      waiting.add(net);
    });
    for (const net of frame.wrong.keys()) if (live[net]) waiting.add(net);
    try {
      yield this.propagate(frame);
      for (let inversion = 1; inversion < 2 ** free.length; inversion++) {
        const gate = free[31 - Math.clz32(inversion & -inversion)];
        state[gate] = state[gate] === INVERTED ? FAULTY : INVERTED;
        waiting.add(gate);
        yield this.propagate(frame);
      }
    } finally {
      for (const net of nets) state[net] = HEALTHY;
      for (let i = 0; i < undo.length; i += 2) {
        frame.values[undo[i]] = undo[i + 1];
        touched[undo[i]] = 0;
      }
      undo.length = 0;
      this.checked.length = 0;
    }
  }

  /** Those of the `wanted` lanes that no inversion explains. With too many gates only the first inversion is tried. */
  unexplained(frame: Frame, gates: readonly number[], wanted: number): { lanes: number; certain: number } {
    const exhaustive = this.canTry(frame, gates);
    let lanes = wanted;
    for (const explained of this.inversions(frame, gates)) {
      lanes &= ~explained;
      if (lanes === 0 || !exhaustive) break;
    }
    return { lanes, certain: exhaustive ? lanes & ~frame.open : 0 };
  }

  /** During an inversion: the measured nets that come out wrong, and in which lanes. */
  wrongNets(): [net: number, lanes: number][] {
    return this.checked.filter((net) => this.mismatch[net] !== 0).map((net) => [net, this.mismatch[net]]);
  }

  /** A few measured nets of which every inversion gets one wrong, in a lane that no inversion explains. */
  witnesses(frame: Frame, gates: readonly number[], lane: number): number[] {
    const nets: number[] = [];
    const isWrong = (net: number): boolean => this.touched[net] === 1 && ((this.mismatch[net] >>> lane) & 1) === 1;
    for (const _ of this.inversions(frame, gates))
      if (!nets.some(isWrong)) nets.push(this.checked.find(isWrong) as number);
    return nets;
  }

  private propagate({ values, known, lanes }: Frame): number {
    const { waiting, state, mismatch, touched, checked } = this;
    const { circuit, live, model } = this.problem;
    while (waiting.size > 0) {
      const net = waiting.take();
      if (!touched[net]) {
        touched[net] = 1;
        this.undo.push(net, values[net]);
        if (known[net] !== 0) checked.push(net);
      }
      const isFixed = state[net] >= FIXED;
      const healthy = evaluate(circuit, net, values);
      const given = isFixed ? model.behaviours[state[net] - FIXED].gives(healthy) : healthy;
      const change = given ^ values[net] ^ (state[net] === INVERTED ? -1 : 0);
      mismatch[net] = state[net] === HEALTHY || isFixed ? change & known[net] : 0;
      if ((change & lanes & ~known[net]) === 0) continue;
      values[net] ^= change & lanes & ~known[net];
      waiting.addReaders(net, live);
    }
    let wrong = 0;
    for (const net of checked) wrong |= mismatch[net];
    return lanes & ~wrong;
  }
}
