/** A solver that knows only the part of a graph that it has been asked about, and starts afresh when that has grown large. */

import type { Context, Literal, Solver } from "../sat/solver.js";
import { type Edge, type Graph, ONE, ZERO } from "./graph.js";

/** A model costs every variable, so a solver is kept only for so many calls once it has more than that. */
const [FEW_VARIABLES, CALLS] = [1500, 100];

export class Prover implements Disposable {
  private solver?: Solver;
  private variables = new Map<number, number>();
  private calls = 0;

  constructor(
    private readonly graph: Graph,
    private readonly context: Context,
  ) {}

  /** Whether some vector makes all these edges 1. Nothing if that takes more conflicts. */
  async canHold(edges: readonly Edge[], conflicts: number): Promise<boolean | undefined> {
    if (edges.includes(ZERO)) return false;
    if (++this.calls > CALLS && this.variables.size > FEW_VARIABLES) this[Symbol.dispose]();
    this.solver ??= await this.context.backend.create(this.context.watch, "queries");
    const literals = edges.filter((edge) => edge !== ONE).map((edge) => this.literalOf(edge));
    return conflicts === Infinity ? this.solver.solve(literals) : this.solver.attempt(conflicts, literals);
  }

  /** After a yes: sets those inputs that the solver knows, to 0 or -1. */
  fill(word: Int32Array): Int32Array {
    for (const [i, node] of this.graph.inputs.entries()) {
      const variable = this.variables.get(node);
      if (variable) word[i] = -Number(this.solver?.holds(variable));
    }
    return word;
  }

  /** After a no: those of its edges that were needed for it. */
  blamed(edges: readonly Edge[]): Edge[] {
    const core = new Set(this.solver?.core().map(Math.abs));
    return edges.filter((edge) => core.has(this.variables.get(edge >> 1) as number));
  }

  [Symbol.dispose](): void {
    this.solver?.[Symbol.dispose]();
    [this.solver, this.variables, this.calls] = [undefined, new Map(), 0];
  }

  private literalOf(root: Edge): Literal {
    const [{ left, right }, { variables }, solver] = [this.graph, this, this.solver as Solver];
    const waiting: number[] = [];
    const of = (edge: Edge): Literal => {
      let variable = variables.get(edge >> 1);
      if (!variable) {
        variable = solver.newVariable();
        variables.set(edge >> 1, variable);
        waiting.push(edge >> 1);
      }
      return edge & 1 ? -variable : variable;
    };
    const literal = of(root);
    for (const node of waiting) {
      if (right[node] === 0) continue;
      const [own, choice] = [of(2 * node), this.asChoice(node)];
      if (choice) {
        const [select, whenOne, whenZero] = choice.map(of);
        for (const sign of [1, -1]) {
          solver.add([-select, -sign * whenOne, -sign * own]);
          solver.add([select, -sign * whenZero, -sign * own]);
        }
        continue;
      }
      const [a, b] = [of(left[node]), of(right[node])];
      solver.add([-own, a]);
      solver.add([-own, b]);
      solver.add([own, -a, -b]);
    }
    return literal;
  }

  /** If the node is the inverse of a multiplexer, as an XOR is: its select and its two data. That saves two variables. */
  private asChoice(node: number): [Edge, Edge, Edge] | undefined {
    const { left, right } = this.graph;
    const [a, b] = [left[node] >> 1, right[node] >> 1];
    if (!(left[node] & right[node] & 1) || right[a] === 0 || right[b] === 0) return undefined;
    for (const select of [left[a], right[a]])
      if (left[b] === (select ^ 1) || right[b] === (select ^ 1))
        return [select, left[a] ^ right[a] ^ select, left[b] ^ right[b] ^ select ^ 1];
    return undefined;
  }
}
