/** The logic that one step of time adds to a netlist: states, and gates that fold their constants. */

import { type Circuit, marking, Op, type Timing } from "../circuit.js";
import { type NodeFacts, Nodes } from "../nodes.js";

/** Beside the numbers of nodes. */
export const [LOW, HIGH] = [-1, -2];
/** New inputs are numbered from here until `finish` puts them after the netlist's own. */
const NEW_INPUTS = 2 ** 30;

interface Pending {
  readonly facts: NodeFacts;
  readonly inputs: readonly number[];
  readonly wires?: ArrayLike<number>;
}

export class StepLogic {
  /** The states that are no flip-flop's own, and what each takes. */
  readonly states: { readonly state: number; next: number; readonly start: number }[] = [];
  readonly choices: number[] = [];
  readonly phases: Timing["phases"];
  private readonly nodes: Pending[] = [];
  private readonly timekeepers: number[] = [];
  private readonly shared = new Map<string, number>();
  private readonly earlier = new Map<number, number>();
  private newInputs = 0;

  /** With `hasPasses`, a level takes several steps, and states other than those of loops wait for its last. */
  constructor(
    private readonly netlist: Circuit,
    private readonly hasPasses: boolean,
  ) {
    this.phases = { begins: this.input(), closes: this.input(), drifts: this.input(), commits: this.input() };
  }

  input(): number {
    return NEW_INPUTS + this.newInputs++;
  }

  /** An unknown value of its own, anew in each step. */
  choice(): number {
    return this.choices[this.choices.push(this.input()) - 1];
  }

  /** A node that users know of. */
  add(facts: NodeFacts, inputs: readonly number[], wires?: ArrayLike<number>): number {
    return this.netlist.inputCount + this.nodes.push({ facts, inputs, wires }) - 1;
  }

  not(node: number): number {
    return node === LOW ? HIGH : node === HIGH ? LOW : this.gate(Op.Nand, [node]);
  }

  and(...nodes: number[]): number {
    return this.joined(Op.And, nodes, HIGH, LOW);
  }

  or(...nodes: number[]): number {
    return this.joined(Op.Or, nodes, LOW, HIGH);
  }

  /** With the third term, two equal values decide it while `select` is unknown. */
  mux(select: number, whenLow: number, whenHigh: number): number {
    if (select === LOW || select === HIGH) return select === LOW ? whenLow : whenHigh;
    return this.or(this.and(this.not(select), whenLow), this.and(select, whenHigh), this.and(whenLow, whenHigh));
  }

  /** 0 unless `condition` holds, and then unknown. */
  perhaps(condition: number): number {
    return condition === LOW ? LOW : this.and(condition, this.choice());
  }

  /** What a state takes so as to get `value` at the end of the level. */
  committed(state: number, value: number): number {
    return this.buffer(this.mux(this.hasPasses ? this.phases.commits : HIGH, state, value));
  }

  /** The node's value one level earlier. */
  before(node: number): number {
    if (!this.earlier.has(node)) {
      const state = this.input();
      this.states.push({ state, next: this.committed(state, node), start: 0 });
      this.earlier.set(node, state);
    }
    return this.earlier.get(node) as number;
  }

  /** Nothing has changed in the first level of a run. */
  rises(node: number): number {
    return this.and(node, this.not(this.before(node)), this.not(this.phases.begins));
  }

  falls(node: number): number {
    return this.and(this.not(node), this.before(node), this.not(this.phases.begins));
  }

  /** A node of its own, which is what a state must take. */
  buffer(node: number): number {
    return node < 0 ? this.timekeeper(node === HIGH ? Op.And : Op.Or, []) : this.timekeeper(Op.And, [node]);
  }

  /** The circuit, and the number that each node has in it. `inputFacts` are those of the netlist's own inputs. */
  finish(inputFacts: (net: number) => NodeFacts, placeOf: Int32Array): [Circuit, (node: number) => number, Uint8Array] {
    const { netlist, newInputs } = this;
    const { inputCount } = netlist;
    const numberOf = (node: number): number =>
      node < inputCount ? node : node >= NEW_INPUTS ? node - NEW_INPUTS + inputCount : node + newInputs;
    const nodes = new Nodes();
    for (let net = 0; net < inputCount + newInputs; net++)
      nodes.add(net < inputCount ? inputFacts(net) : { op: Op.And }, []);
    for (const { facts, inputs, wires } of this.nodes) nodes.add(facts, inputs.map(numberOf), wires);
    const ports = { ...netlist, outputs: netlist.outputs.subarray(0, netlist.portCount) };
    const circuit = { ...nodes.derivedFrom(ports, placeOf.map(numberOf)), inputCount: inputCount + newInputs };
    return [circuit, numberOf, marking(circuit, this.timekeepers.map(numberOf))];
  }

  private joined(op: Op, nodes: readonly number[], neutral: number, deciding: number): number {
    const open = [...new Set(nodes)].filter((node) => node !== neutral);
    if (open.includes(deciding)) return deciding;
    return open.length > 1 ? this.gate(op, open) : (open[0] ?? neutral);
  }

  private gate(op: Op, inputs: readonly number[]): number {
    const key = `${op} ${inputs}`;
    if (!this.shared.has(key)) this.shared.set(key, this.timekeeper(op, inputs));
    return this.shared.get(key) as number;
  }

  private timekeeper(op: Op, inputs: readonly number[]): number {
    return this.timekeepers[this.timekeepers.push(this.add({ op }, inputs)) - 1];
  }
}
