/**
 * Following the states that a device can be in, under many hypotheses at once. Each has a budget of lanes, one for each
 * state and each choice of its free nets. While they all fit, this decides it. Beyond that those with the most
 * misbehaviour are dropped: a survivor still proves that the hypothesis explains the run, but a dead end proves nothing.
 *
 * In three values it is the other way round. What is unknown stays so and takes no lanes, so a dead end is a proof however
 * many start states there are, but a survivor is none.
 */

import { UNKNOWN } from "../../circuit/circuit.js";
import type { Run } from "../../simulation/cycles/trace.js";
import { WideSimulator } from "../../simulation/wide/simulator.js";
import { netsOf } from "../question/problem.js";
import { type Hypothesis, laneFaultsOf, type TraceProblem, type World } from "./problem.js";

/** Budgets to try in turn. A wide try that decides costs a small part of what the solver would. */
const BUDGETS = [8, 128, 2048, 32_768];
/** Many hypotheses share rows that stay in the cache, and one alone may have longer ones. */
const [CACHED_BYTES, MOST_BYTES] = [1 << 20, 32 << 20];
const [FEWEST_LANES, MOST_SHARED_LANES] = [512, 4096];
/** What it costs to turn a flip-flop's row into keys and back. */
const NODES_PER_FLIP_FLOP = 16;
/** As `kernel/states.ts` has them. */
const [FIELDS, DIED, LOSSY, ZEROS, ONES, UNKNOWNS] = [7, 5, 6, -1, -2, -3];
/** In three values, more free gates than this are simply unknown. */
const MOST_CHOSEN = 2;

export interface DeadEnd {
  readonly row: number;
  readonly isProof: boolean;
}

export interface Stretch {
  readonly state: Uint8Array;
  readonly first: number;
  readonly end: number;
  /** In three values: the places in `state` that are unknown, and are tried both ways all the same. */
  readonly split?: readonly number[];
}

interface Step {
  /** For each lane, the one of the row before that it came from. */
  readonly sources: Int32Array;
  readonly free: readonly (readonly [net: number, values: Int32Array])[];
}

export class StateSets implements Disposable {
  /** Those that fit the memory. */
  readonly budgets: readonly number[];
  private readonly sharedLanes: number;
  private readonly wide: WideSimulator;
  /** Addresses in the kernel. */
  private readonly at: Record<"state" | "next" | "inputs" | "given" | "unknown" | "hypotheses", number>;
  private faults = { address: 0, count: 0, room: 0 };

  constructor(
    private readonly problem: TraceProblem,
    private readonly ternary = false,
  ) {
    const { trace, circuit } = problem;
    const weight = circuit.size + NODES_PER_FLIP_FLOP * trace.flipFlops.length;
    const fitting = (bytes: number): number => ((ternary ? 4 : 8) * bytes) / weight;
    this.budgets = BUDGETS.filter((lanes) => lanes <= Math.max(FEWEST_LANES, fitting(MOST_BYTES)));
    this.sharedLanes = Math.min(
      MOST_SHARED_LANES,
      Math.max(FEWEST_LANES, 128 * Math.floor(fitting(CACHED_BYTES) / 128)),
    );
    const lanes = Math.max(this.sharedLanes, ...this.budgets);
    // What was measured on a net is what its readers saw, which three values cannot work out.
    this.wide = new WideSimulator(circuit, { vectors: lanes, ternary, probes: trace.measured, holdsReadings: ternary });
    const { arena, kernel } = this.wide;
    const netsOf = (nets: Int32Array): number => arena.copyOf(Int32Array.from(trace.flipFlops, (i) => nets[i]));
    arena.place((base) => kernel.placeStates(base, lanes, trace.flipFlops.length));
    this.at = {
      state: netsOf(circuit.memory.state),
      next: netsOf(circuit.memory.next),
      inputs: arena.copyOf(Int32Array.from(trace.inputs)),
      given: arena.reserve(circuit.size),
      unknown: arena.reserve(4 * circuit.inputCount),
      hypotheses: arena.reserve(4 * FIELDS * this.sharedLanes),
    };
  }

  /** One hypothesis through a whole run, with as many of the `budgets` as it takes. */
  async followRun(
    hypothesis: Hypothesis,
    run: Run,
    budgets = this.budgets,
    world?: World,
  ): Promise<DeadEnd | undefined> {
    let deadEnd: DeadEnd | undefined;
    for (const budget of budgets) {
      [deadEnd] = await this.follow([hypothesis], { ...run, state: this.problem.trace.startOf(run) }, budget, world);
      if (!deadEnd || deadEnd.isProof) break;
    }
    return deadEnd;
  }

  /** Where each hypothesis ends, if it does. The way through of a single one is written into `world`. */
  async follow(
    hypotheses: readonly Hypothesis[],
    stretch: Stretch,
    budget: number,
    world?: World,
  ): Promise<(DeadEnd | undefined)[]> {
    const most = Math.max(1, Math.floor(this.sharedLanes / budget));
    const ends: (DeadEnd | undefined)[] = [];
    for (let first = 0; first < hypotheses.length; first += most) {
      const batch = hypotheses.slice(first, first + most);
      await this.followBatch(batch, stretch, budget, world);
      const numbers = this.wide.arena.intsAt(this.at.hypotheses, FIELDS * batch.length);
      for (let at = 0; at < numbers.length; at += FIELDS)
        ends.push(numbers[at + DIED] < 0 ? undefined : { row: numbers[at + DIED], isProof: numbers[at + LOSSY] === 0 });
    }
    return ends;
  }

  [Symbol.dispose](): void {
    this.wide[Symbol.dispose]();
  }

  private async followBatch(
    batch: readonly Hypothesis[],
    stretch: Stretch,
    budget: number,
    world?: World,
  ): Promise<void> {
    const { wide, at } = this;
    const { arena, kernel } = wide;
    const { trace, context } = this.problem;
    const { first, end } = stretch;
    const steps: Step[] = [];
    const wakes = new Set(batch.map(({ quiet }) => quiet?.until));
    arena.bytes.set(stretch.state, at.given);
    kernel.beginStates(at.hypotheses, batch.length, at.given);
    let gates: readonly number[] = [];
    for (let row = first; row < end; row++) {
      if (context.watch.due) await context.watch.pause();
      if (row === first || wakes.has(row)) gates = this.listFaults(batch, row);
      const unknown = this.unknownOn(row, stretch);
      const used = kernel.planLanes(unknown.length, budget, row);
      if (used === 0) return;
      wide.narrowTo(used);
      this.put(row, trace.inputs);
      kernel.holdNets(at.inputs, trace.inputs.length, at.given);
      this.put(row, trace.measured);
      kernel.holdReadings(at.given);
      if (unknown.length > 0) arena.ints.set(unknown, at.unknown >> 2);
      kernel.dealStates(at.state, at.unknown, unknown.length);
      kernel.forceGates(this.faults.address, this.faults.count, this.faults.count);
      kernel.simulate();
      if (world) {
        const free = [...gates, ...unknown].map((net) => [net, wide.valuesOf(net).slice()] as const);
        steps.push({ sources: arena.intsAt(kernel.sources.value, used).slice(), free });
      }
      if (kernel.keepSurvivors(at.next, row) === 0) return;
    }
    for (let i = steps.length - 1, lane = arena.ints[kernel.survivors.value >> 2]; world && i >= 0; i--) {
      world[first + i] = steps[i].free.map(([net, values]) => 2 * net + ((values[lane >> 5] >>> lane) & 1));
      lane = steps[i].sources[lane];
    }
  }

  private put(row: number, nets: readonly number[]): void {
    const [{ bytes }, { trace }] = [this.wide.arena, this.problem];
    for (let i = 0; i < nets.length; i++) bytes[this.at.given + i] = trace.at(row, nets[i]);
  }

  /** The inputs and start values that take lanes. */
  private unknownOn(row: number, { state, first, split = [] }: Stretch): readonly number[] {
    const { trace, circuit } = this.problem;
    const netAt = (place: number): number => circuit.memory.state[trace.flipFlops[place]];
    if (this.ternary) return row === first ? split.map(netAt) : NONE;
    const inputs =
      trace.openInputs.length === 0 ? NONE : trace.openInputs.filter((net) => trace.at(row, net) === UNKNOWN);
    return row > first
      ? inputs
      : [...[...state.keys()].filter((place) => state[place] === UNKNOWN).map(netAt), ...inputs];
  }

  /** Hands the kernel the faults that act on this row, and gives the free gates of the last hypothesis. */
  private listFaults(batch: readonly Hypothesis[], row: number): readonly number[] {
    const { problem, ternary } = this;
    const { arena, kernel } = this.wide;
    kernel.forceGates(this.faults.address, this.faults.count, 0);
    const entries: number[] = [];
    let free: readonly number[] = [];
    for (const [index, { members, quiet, faults }] of batch.entries()) {
      const acting =
        quiet && row < quiet.until && !problem.model.fixed
          ? members.filter((member) => member !== quiet.member)
          : members;
      const fixed = faults ?? (problem.model.fixed ? laneFaultsOf(problem, acting) : undefined);
      free = fixed ? NONE : netsOf(problem, acting);
      if (ternary && free.length > MOST_CHOSEN) {
        for (const gate of free) entries.push(index, gate, ZEROS, UNKNOWNS);
        free = NONE;
      }
      // A gate is inverted or not, so that the first lane is the healthy one. An unknown value must be set instead.
      for (const [bit, gate] of free.entries()) entries.push(index, gate, ternary ? ZEROS : ONES, bit);
      for (const { gate, gives } of fixed ?? [])
        entries.push(index, gate, gives[0] === gives[1] ? ZEROS : ONES, gives[0] ? ONES : ZEROS);
      arena.ints[(this.at.hypotheses >> 2) + FIELDS * index] = free.length;
    }
    if (entries.length > this.faults.room)
      this.faults = { address: arena.reserve(8 * entries.length), count: 0, room: 2 * entries.length };
    arena.ints.set(entries, this.faults.address >> 2);
    this.faults.count = entries.length / 4;
    return free;
  }
}

const NONE: readonly number[] = [];
