/** A run of a trace as clauses, one cycle at a time and only as far as it is asked for. */

import { UNKNOWN } from "../../circuit/circuit.js";
import type { ClauseSink, Literal, Solver } from "../../sat/solver.js";
import type { Run } from "../../simulation/cycles/trace.js";
import { type Faults, FoldedCopy, UNSET } from "../encodings/folded.js";
import { FALSE, isConstant, TRUE } from "../encodings/gate-clauses.js";
import { certainFaults } from "../question/problem.js";
import type { TraceProblem, World } from "./problem.js";

const literalOf = (value: number): Literal => (value === UNKNOWN ? UNSET : value ? TRUE : FALSE);

export class Unrolling {
  /** The first row that has no clauses yet. */
  horizon: number;
  private state: Literal[];
  /** For each row so far, its free nets and their literals. */
  private readonly free: (readonly [net: number, literal: Literal])[][] = [];

  constructor(
    private readonly problem: TraceProblem,
    readonly run: Run,
    private readonly sink: ClauseSink,
    private readonly faultsIn: (row: number) => Faults,
    start = problem.trace.startOf(run),
  ) {
    this.horizon = run.first;
    this.state = Array.from(start, literalOf);
  }

  /** Whether the state at the horizon is the same in every model. */
  get isKnown(): boolean {
    return this.state.every(isConstant);
  }

  async extendTo(end: number): Promise<void> {
    const { watch } = this.problem.context;
    for (; this.horizon < Math.min(end, this.run.end); this.horizon++) {
      if (watch.due) await watch.pause();
      await this.addCycle(this.horizon);
    }
  }

  /** In the solver's model: the state in which the run begins. What makes no difference there is 0. */
  start(solver: Solver): Uint8Array {
    const { trace, circuit } = this.problem;
    const literals = new Map(this.free[0]);
    return trace.startOf(this.run).map((value, place) => {
      const literal = literals.get(circuit.memory.state[trace.flipFlops[place]]) ?? FALSE;
      return value === UNKNOWN ? Number(literal !== FALSE && solver.holds(literal)) : value;
    });
  }

  /** In the solver's model: the state at the horizon. The rows before it go into `world`. */
  reached(solver: Solver, world?: World): Uint8Array {
    const valueIn = (literal: Literal): number =>
      literal === UNSET ? UNKNOWN : Number(isConstant(literal) ? literal === TRUE : solver.holds(literal));
    for (const [i, free] of world ? this.free.entries() : [])
      (world as World)[this.run.first + i] = free.map(([net, literal]) => 2 * net + valueIn(literal));
    return Uint8Array.from(this.state, valueIn);
  }

  private async addCycle(row: number): Promise<void> {
    const { circuit, trace, live, model } = this.problem;
    const faults = this.faultsIn(row);
    const [state, next] = [circuit.memory.state, circuit.memory.next].map((nets) =>
      trace.flipFlops.map((i) => nets[i]),
    );
    const literals = new Int32Array(circuit.size);
    for (const net of [...trace.inputs, ...trace.measured]) literals[net] = literalOf(trace.at(row, net));
    for (const [i, net] of state.entries()) literals[net] = this.state[i];
    const unknown = [...state, ...trace.inputs].filter((net) => literals[net] === UNSET);
    const measured = trace.measured.filter((net) => literals[net] !== UNSET);
    await new FoldedCopy(this.problem, literals, this.sink, faults).add(measured, next);
    // What has no literal makes no difference in this cycle.
    const free = unknown.map((net) => [net, literals[net] || FALSE] as const);
    for (let net = circuit.inputCount; !model.fixed && net < circuit.size; net++)
      if (faults.mayFail[net] && live[net] && literals[net] !== UNSET) free.push([net, literals[net]]);
    this.free.push(free);
    this.state = next.map((net) => literals[net]);
  }
}

/**
 * Whether the rows around a failure refute these members from any state. A gate that disables the reset leaves the state
 * unknown for good, and this spares encoding all the rows before.
 */
export async function isRefutedAround(
  problem: TraceProblem,
  members: readonly number[],
  failing: number,
): Promise<boolean> {
  const { trace, context } = problem;
  const [run, faults] = [trace.runOf(failing), certainFaults(problem, members)];
  const anything = new Uint8Array(trace.flipFlops.length).fill(UNKNOWN);
  for (let reach = 2; 16 * reach <= failing - run.first; reach *= 2) {
    using solver = await context.backend.create(context.watch, "queries");
    await new Unrolling(problem, { ...run, first: failing - reach }, solver, () => faults, anything).extendTo(
      failing + reach,
    );
    if (!(await solver.solve())) return true;
  }
  return false;
}
