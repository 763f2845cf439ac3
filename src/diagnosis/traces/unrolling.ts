/** A trace as clauses, one cycle at a time and only as far as it is asked for. Constants are folded away. */
import { inverts, Op, UNKNOWN, withoutInversion } from "../../circuit/circuit.js";
import type { Literal, Solver } from "../../sat/solver.js";
import type { Run } from "../../simulation/cycles/trace.js";
import { addClause, defineNode, FALSE, faultyLiteral, isConstant, TRUE } from "../encodings/gate-clauses.js";
import type { Hypothesis, TraceProblem, World } from "./problem.js";

/** The atoms of a gate's members, and one that says whether any is true. */
export interface Switches {
  readonly atoms: readonly Literal[];
  readonly faulty: Literal;
}

const literalOf = (value: number): Literal => (value ? TRUE : FALSE);

export class Unrolling {
  /** The first row that has no clauses yet. */
  horizon: number;
  private state: Literal[];
  /** For each row so far, its free nets and their literals. */
  private readonly free: [net: number, literal: Literal][][] = [];

  constructor(
    private readonly problem: TraceProblem,
    readonly run: Run,
    private readonly solver: Solver,
    private readonly switches: ReadonlyMap<number, Switches>,
    private readonly quiet?: Hypothesis["quiet"],
  ) {
    this.horizon = run.first;
    this.state = Array.from(problem.trace.startOf(run), (value) => (value === UNKNOWN ? 0 : literalOf(value)));
  }

  async extendTo(end: number): Promise<void> {
    const { watch } = this.problem.context;
    const literals = new Int32Array(this.problem.circuit.size);
    for (; this.horizon < Math.min(end, this.run.end); this.horizon++) {
      if (watch.due) await watch.pause();
      this.addCycle(this.horizon, literals);
    }
  }

  /** In the solver's model: the state at the horizon. The rows before it go into `world`. */
  reached(world?: World): Uint8Array {
    const valueIn = (literal: Literal): number =>
      literal === 0 ? UNKNOWN : Number(isConstant(literal) ? literal === TRUE : this.solver.holds(literal));
    for (const [i, free] of world ? this.free.entries() : [])
      (world as World)[this.run.first + i] = free.map(([net, literal]) => 2 * net + valueIn(literal));
    return Uint8Array.from(this.state, valueIn);
  }

  private addCycle(row: number, literals: Int32Array): void {
    const { solver, quiet } = this;
    const { circuit, trace, live, model } = this.problem;
    const { state, next } = circuit.memory;
    const free: [number, Literal][] = [];
    const fresh = (net: number): Literal => free[free.push([net, solver.newVariable()]) - 1][1];
    for (const [at, i] of trace.flipFlops.entries()) literals[state[i]] = this.state[at] || fresh(state[i]);
    for (const net of trace.inputs)
      literals[net] = trace.at(row, net) === UNKNOWN ? fresh(net) : literalOf(trace.at(row, net));
    for (let net = circuit.inputCount; net < circuit.size; net++) {
      if (!live[net]) continue;
      const switches = net === quiet?.gate && row < quiet.until ? undefined : this.switches.get(net);
      let literal = switches ? this.faultyGate(net, literals, switches) : this.healthyGate(net, literals);
      if (switches && !model.fixed) free.push([net, literal]);
      const reading = trace.at(row, net);
      if (reading !== UNKNOWN) {
        addClause(solver, [reading ? literal : -literal]);
        literal = literalOf(reading);
      }
      literals[net] = literal;
    }
    this.free.push(free);
    this.state = trace.flipFlops.map((i) => literals[next[i]]);
  }

  /** The node's function without its constant inputs. */
  private folded(net: number, literals: Int32Array): { op: number; inputs: Literal[] } {
    const { op, fanin } = this.problem.circuit;
    const kind = withoutInversion(op[net]);
    const inputs: Literal[] = [];
    let inverted = inverts(op[net]);
    for (let pin = fanin.start[net]; pin < fanin.start[net + 1]; pin++) {
      const literal = literals[fanin.items[pin]];
      if (!isConstant(literal)) inputs.push(literal);
      else if (kind === Op.Xor) inverted ^= Number(literal === TRUE);
      else if ((literal === TRUE) === (kind === Op.Or)) return { op: kind | inverted, inputs: [literal] };
    }
    return { op: kind | inverted, inputs: inputs.length > 0 ? inputs : [literalOf(Number(kind === Op.And))] };
  }

  private healthyGate(net: number, literals: Int32Array): Literal {
    const { op, inputs } = this.folded(net, literals);
    if (inputs.length === 1) return inverts(op) ? -inputs[0] : inputs[0];
    const output = this.solver.newVariable();
    defineNode(this.solver, output, op, inputs, FALSE);
    return output;
  }

  private faultyGate(net: number, literals: Int32Array, { atoms, faulty }: Switches): Literal {
    const { model } = this.problem;
    const certain = atoms.indexOf(TRUE);
    if (model.fixed && certain >= 0)
      return faultyLiteral(model.behaviours[certain].gives, this.healthyGate(net, literals));
    const gate = { ...this.folded(net, literals), output: this.solver.newVariable() };
    defineNode(this.solver, gate.output, gate.op, gate.inputs, faulty);
    model.encodeBehaviours(this.solver, gate, atoms);
    return gate.output;
  }
}
