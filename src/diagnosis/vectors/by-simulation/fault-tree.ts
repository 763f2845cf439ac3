/**
 * The smallest diagnoses of several vectors, by simulation alone. Where inputs are unknown it finds the sets that leave
 * no measured net certainly wrong, which every diagnosis does.
 *
 * This is Reiter's hitting-set tree, deepened one size at a time. Each node simulates its faults on all vectors at once
 * and traces two conflicts from each vector that still fails; `kernel/branches.ts` picks the faults to branch on. The
 * last fault must be in every conflict, which leaves a few to simulate. Where gates are free, a node does so for every
 * combination of their values, which doubles its cost with each gate.
 */

import type { WideSimulator } from "../../../simulation/wide/simulator.js";
import { ascending } from "../../../support/collections.js";
import type { VectorProblem } from "../problem.js";
import { simulatorFor } from "./sample.js";

/** The largest size that may be asked for. Beyond it the tree has no chance against the solver. */
export const DEEPEST = 7;

export class FaultTree implements Disposable {
  private readonly simulator: WideSimulator;
  /** Addresses in the kernel: the faults that the present branch may still take, and what else `branches` takes. */
  private readonly open: number;
  private readonly changes: number;
  private readonly out: number;
  private readonly free: number;

  /** `faults` are the members to choose from. Only `vectors` are simulated, so a set may yet fail on the others. */
  constructor(
    private readonly problem: VectorProblem,
    faults: readonly number[],
    vectors: readonly number[],
  ) {
    const { circuit, model } = problem;
    this.simulator = simulatorFor(problem, vectors);
    const { arena, kernel } = this.simulator;
    arena.place((base) => kernel.placeBranches(base, faults.length));
    const behaviours = model.membersOf(0).map((member) => model.faultOf(member));
    this.changes = arena.copyOf(Int32Array.from(behaviours.flatMap(({ gives }) => [gives(0), ~gives(-1)])));
    arena.place(kernel.placeInversions);
    this.free = arena.reserve(4 * DEEPEST);
    this.out = arena.reserve(4 * faults.length);
    this.open = arena.filled(model.perGate * circuit.size, 0);
    for (const fault of faults) arena.bytes[this.open + fault] = 1;
  }

  get steps(): number {
    return this.simulator.steps;
  }

  /** Whether no measured net is certainly wrong even without a fault. */
  get isIdle(): boolean {
    return this.simulator.propagate() === 0;
  }

  /** Every set of `size` faults that explains the vectors, if no smaller one does. Between them comes `undefined` at each node, so that the caller can pause. */
  search(size: number): Generator<number[] | undefined> {
    return this.extend([], size);
  }

  [Symbol.dispose](): void {
    this.simulator[Symbol.dispose]();
  }

  /** A free gate is held at one value and then at the other, so that no trace passes it. */
  private place(member: number): void {
    const { model } = this.problem;
    this.simulator.forceFault(model.gateOf(member), model.fixed ? model.behaviourOf(member).gives : () => 0);
  }

  /** Tells the kernel which gates are free, and returns how many. The first changes most often, so it is the latest. */
  private listFree(members: readonly number[]): number {
    if (this.problem.model.fixed) return 0;
    this.simulator.arena.intsAt(this.free, members.length).set(members.toSorted(ascending).reverse());
    return members.length;
  }

  private completes(chosen: readonly number[], last: number): boolean {
    const { simulator } = this;
    const { model } = this.problem;
    if (model.fixed) return simulator.tryFault(model.gateOf(last), model.behaviourOf(last).gives) === 0;
    this.place(last);
    const explains = simulator.kernel.someInversionExplains(this.free, this.listFree([...chosen, last]));
    simulator.release(last);
    return explains === 1;
  }

  private branches(chosen: readonly number[], more: number): Int32Array {
    const { arena, kernel } = this.simulator;
    const { open, changes, out, free } = this;
    kernel.propagate();
    return arena
      .intsAt(out, kernel.branches(open, this.problem.model.perGate, changes, more, out, free, this.listFree(chosen)))
      .slice();
  }

  private *extend(chosen: number[], more: number): Generator<number[] | undefined> {
    const { simulator, open } = this;
    const { model } = this.problem;
    const { bytes } = simulator.arena;
    const closed: number[] = [];
    for (const entry of this.branches(chosen, more)) {
      const fault = entry < 0 ? ~entry : entry;
      const gate = model.gateOf(fault);
      if (more === 1) {
        yield this.completes(chosen, fault) ? [...chosen, fault].sort(ascending) : undefined;
        continue;
      }
      // Closing each fault after its branch is what keeps a set from being found twice.
      bytes[open + fault] = 0;
      closed.push(fault);
      if (entry < 0) continue;
      const rivals = model.membersOf(gate).filter((other) => bytes[open + other]);
      for (const other of rivals) bytes[open + other] = 0;
      this.place(fault);
      yield* this.extend([...chosen, fault], more - 1);
      yield undefined;
      simulator.release(gate);
      for (const other of rivals) bytes[open + other] = 1;
    }
    for (const fault of closed) bytes[open + fault] = 1;
  }
}
