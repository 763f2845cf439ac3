/**
 * Following the states that a device can be in under a hypothesis, a lane for each state and each choice of its free
 * nets. While they all fit the lanes this decides it. Beyond that those with the most misbehaviour are dropped: a
 * survivor still proves that the hypothesis explains the run, but a dead end proves nothing.
 */
import { UNKNOWN } from "../../circuit/circuit.js";
import { TraceSimulator } from "../../simulation/cycles/simulator.js";
import type { Run } from "../../simulation/cycles/trace.js";
import { countingBit, laneMask } from "../../simulation/simulate.js";
import { Random } from "../../support/random.js";
import { netsOf } from "../question/problem.js";
import { type Hypothesis, laneFaultsOf, type TraceProblem, type World } from "./problem.js";

/** Lanes to try in turn. A wide try that decides costs a small part of what the solver would. */
const WIDTHS = [128, 2048, 32_768];
const MOST_ROW_BYTES = 32 << 20;
/** With more free nets than this, the others' values are drawn. */
const MOST_ENUMERATED = 5;
export interface DeadEnd {
  readonly row: number;
  readonly isProof: boolean;
}

export interface Stretch {
  readonly state: Uint8Array;
  readonly first: number;
  readonly end: number;
}

interface Step {
  /** Lane `i` came from lane `sources[i >> choiceBits]` of the row before. */
  readonly sources: Int32Array;
  readonly choiceBits: number;
  readonly free: readonly (readonly [net: number, values: Int32Array])[];
}

export class StateSets implements Disposable {
  /** Those of the widths that are worth trying on this trace. */
  readonly widths: readonly number[];
  private readonly simulator: TraceSimulator;
  private readonly random = new Random(1);
  /** Addresses in the kernel. */
  private readonly at: Record<"state" | "next" | "dead" | "alive", number>;

  constructor(private readonly problem: TraceProblem) {
    const { trace, circuit } = problem;
    const unknown = trace.runs.flatMap((run) => trace.startOf(run).filter((value) => value === UNKNOWN).length);
    // More lanes do not help where the start alone has more states than any width.
    const isCountable = unknown.every((count) => 2 ** count <= WIDTHS[WIDTHS.length - 1]);
    this.widths = WIDTHS.filter((lanes, i) => i === 0 || (isCountable && (lanes / 8) * circuit.size <= MOST_ROW_BYTES));
    const lanes = this.widths[this.widths.length - 1];
    this.simulator = new TraceSimulator(trace, lanes, false);
    const { arena, kernel } = this.simulator.wide;
    const netsOf = (nets: Int32Array): number => arena.copyOf(Int32Array.from(trace.flipFlops, (i) => nets[i]));
    arena.place((base) => kernel.placeStates(base, lanes, trace.flipFlops.length));
    const { state, next } = circuit.memory;
    this.at = {
      state: netsOf(state),
      next: netsOf(next),
      dead: arena.reserve(lanes / 8),
      alive: arena.reserve(4 * lanes),
    };
  }

  /** A whole run, in as many lanes as it takes of `widths`. */
  async followRun(hypothesis: Hypothesis, run: Run, widths = this.widths, world?: World): Promise<DeadEnd | undefined> {
    let deadEnd: DeadEnd | undefined;
    for (const lanes of widths) {
      deadEnd = await this.follow(hypothesis, { ...run, state: this.problem.trace.startOf(run) }, lanes, world);
      if (!deadEnd || deadEnd.isProof) break;
    }
    return deadEnd;
  }

  /** If there is a way through, it is written into `world`. */
  async follow(
    { members, quiet }: Hypothesis,
    { state, first, end }: Stretch,
    lanes: number,
    world?: World,
  ): Promise<DeadEnd | undefined> {
    const { simulator, at } = this;
    const { wide } = simulator;
    const { arena, kernel } = wide;
    const { trace, model, circuit, context } = this.problem;
    const faults = model.fixed ? laneFaultsOf(this.problem, members) : [];
    const [early, late] = [members.filter((member) => member !== quiet?.member), members].map((some) =>
      netsOf(this.problem, some),
    );
    const steps: Step[] = [];
    let unknown = trace.flipFlops.flatMap((i, place) => (state[place] === UNKNOWN ? circuit.memory.state[i] : []));
    let [alive, isProof] = [1, true];
    kernel.clearCosts();
    try {
      for (let row = first; row < end; row++, unknown = []) {
        if (context.watch.due) await context.watch.pause();
        const gates = model.fixed ? [] : row < (quiet?.until ?? 0) ? early : late;
        if (!trace.isClosed) unknown.push(...trace.inputs.filter((net) => trace.at(row, net) === UNKNOWN));
        const free = gates.length + unknown.length;
        const choiceBits = Math.min(free, Math.max(MOST_ENUMERATED, Math.floor(Math.log2(lanes / alive))));
        isProof &&= alive * 2 ** free <= lanes;
        if (alive > lanes >> choiceBits) kernel.thinStates(at.alive, alive, lanes >> choiceBits);
        alive = Math.min(alive, lanes >> choiceBits);
        wide.narrowTo(alive << choiceBits);
        if (row === first) simulator.setState(state);
        else kernel.dealStates(at.state, state.length, at.alive, alive, choiceBits);
        simulator.loadInputs(row);
        for (const { gate, gives } of faults) wide.force(gate, gives[0] === gives[1] ? 0 : -1, -gives[0]);
        this.choose(gates, unknown, choiceBits);
        kernel.simulate();
        if (world) {
          const values = [...gates, ...unknown].map((net) => [net, wide.valuesOf(net).slice()] as const);
          steps.push({ sources: arena.intsAt(at.alive, alive).slice(), choiceBits, free: values });
        }
        alive = this.distinctSurvivors(row, alive << choiceBits);
        if (alive === 0) return { row, isProof };
      }
    } finally {
      for (const gate of late) wide.release(gate);
    }
    for (let i = steps.length - 1, lane = arena.ints[at.alive >> 2]; world && i >= 0; i--) {
      world[first + i] = steps[i].free.map(([net, values]) => 2 * net + ((values[lane >> 5] >>> lane) & 1));
      lane = steps[i].sources[lane >> steps[i].choiceBits];
    }
    return undefined;
  }

  [Symbol.dispose](): void {
    this.simulator[Symbol.dispose]();
  }

  /** The lowest bits of a lane's number choose for the first nets, and chance for the rest. */
  private choose(gates: readonly number[], inputs: readonly number[], choiceBits: number): void {
    const { wide } = this.simulator;
    for (let i = 0; i < gates.length + inputs.length; i++) {
      const row = i < gates.length ? wide.rowAt(this.at.dead) : wide.valuesOf(inputs[i - gates.length]);
      for (let word = 0; word < row.length; word++)
        row[word] = i >= choiceBits ? this.random.word() : countingBit(i, word);
      if (i < gates.length) wide.force(gates[i], -1, row);
    }
  }

  /** Lists one lane for each next state among those that agree with the row, and returns how many. */
  private distinctSurvivors(row: number, used: number): number {
    const { simulator, at } = this;
    const dead = simulator.wide.rowAt(at.dead);
    for (let word = 0; word < dead.length; word++) dead[word] = ~laneMask(Math.max(0, used - 32 * word));
    simulator.compare(row, dead);
    return simulator.wide.kernel.distinctStates(at.next, this.problem.trace.flipFlops.length, used, at.dead, at.alive);
  }
}
