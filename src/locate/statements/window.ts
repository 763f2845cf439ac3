/** What some statements must give in the last rows before a failure so as to prevent it: as late as can be, and in few bits. */

import { marking, UNKNOWN } from "../../circuit/circuit.js";
import { type Faults, FoldedCopy } from "../../diagnosis/encodings/folded.js";
import { addClause, FALSE, TRUE } from "../../diagnosis/encodings/gate-clauses.js";
import { FAULT_MODELS } from "../../diagnosis/fault-models/table.js";
import { type Literal, preferFalseFirst, type Solver } from "../../sat/solver.js";
import type { Patch, Replay, Window } from "./replay.js";

export interface Terms {
  /** The work that it may take. */
  readonly allowance: number;
  /** If the gates may misbehave in this row alone. */
  readonly only?: number;
  /** Whether to mend a part of the failure if the whole cannot be. */
  readonly isLenient?: boolean;
}

export interface Mending {
  readonly patch: Patch;
  /** The nets of the failure that stay wrong. */
  readonly left: readonly number[];
}

interface Flip {
  readonly row: number;
  readonly gate: number;
  readonly atom: number;
  output: Literal;
}

/** For each of: the parts of a failure to give up one by one, and the bits to try without. */
const MOST_CALLS = 12;
/** In nodes simulated: to fold a node, to define a variable, a unit of the solver's effort, and a conflict. */
const [FOLDING, VARIABLE, EFFORT, CONFLICT] = [8, 1200, 60, 12_000];
const FEWEST_CONFLICTS = 50;

class Mender {
  private readonly flips: Flip[] = [];
  /** By row, whether any gate flips. */
  private readonly acts: number[] = [];
  /** For each failing net, that it is right. */
  private readonly wanted = new Map<number, Literal>();
  private readonly mostWork: number;
  private assumed: Literal[] = [];
  /** In the last model: the flips that are made, with the values that they give. */
  private made = new Map<Flip, number>();

  constructor(
    private readonly replay: Replay,
    private readonly window: Window,
    private readonly terms: Terms,
    private readonly solver: Solver,
  ) {
    this.mostWork = replay.work + terms.allowance;
  }

  async run(): Promise<Mending | "impossible" | "too hard"> {
    const { wanted, terms, solver } = this;
    if (!(await this.encode())) return "too hard";
    const left: number[] = [];
    for (let calls = 1; ; calls++) {
      const isMended = await this.holds([...wanted.values()]);
      if (isMended) break;
      if (isMended === undefined) return "too hard";
      if (!terms.isLenient || calls > MOST_CALLS) return "impossible";
      const core = new Set(solver.core());
      const blamed = [...wanted].flatMap(([net, literal]) => (core.has(literal) ? net : []));
      for (const net of wanted.size > MOST_CALLS ? blamed : blamed.slice(-1)) {
        wanted.delete(net);
        left.push(net);
      }
      if (wanted.size === 0 || blamed.length === 0) return "impossible";
    }
    await this.lessen();
    const patch = new Map<number, Map<number, number>>();
    for (const [{ row, gate }, value] of this.made) patch.set(row, (patch.get(row) ?? new Map()).set(gate, value));
    return { patch, left };
  }

  /** Returns whether the allowance was enough. */
  private async encode(): Promise<boolean> {
    const { replay, solver, flips } = this;
    const { gates, first, failure, waived } = this.window;
    const { trace, context } = replay;
    const { circuit, flipFlops, measured } = trace;
    const [states, nexts] = [circuit.memory.state, circuit.memory.next].map((nets) => flipFlops.map((i) => nets[i]));
    const [free, none] = [marking(circuit, gates), marking(circuit, [])];
    let state = Array.from(this.window.state, constant);
    for (let row = first; row <= failure.row; row++) {
      if (context.watch.due) await context.watch.pause();
      const literals = new Int32Array(circuit.size);
      for (const net of trace.inputs) literals[net] = constant(replay.inputAt(row, net));
      for (const [i, net] of states.entries()) literals[net] = state[i];
      const [act, before] = [solver.newVariable(), flips.length];
      const faulty = (gate: number): Literal => {
        const atom = solver.newVariable();
        solver.add([act, -atom]);
        flips.push({ row, gate, atom, output: 0 });
        return atom;
      };
      const faults: Faults = {
        mayFail: (this.terms.only ?? row) === row ? free : none,
        faulty,
        inverts: () => true,
      };
      const excused = new Set(waived.get(row));
      const nets = measured.filter((net) => trace.at(row, net) !== UNKNOWN && !excused.has(net));
      const copy = new FoldedCopy({ circuit, context, model: FAULT_MODELS.any }, literals, solver, faults);
      await copy.add([], row < failure.row ? [...nets, ...nexts] : nets);
      for (const flip of flips.slice(before)) flip.output = literals[flip.gate];
      const failing = new Set(row === failure.row ? failure.nets : []);
      for (const net of nets) {
        const guard = failing.has(net) ? solver.newVariable() : TRUE;
        addClause(solver, [-guard, trace.at(row, net) ? literals[net] : -literals[net]]);
        if (guard !== TRUE) this.wanted.set(net, guard);
      }
      this.acts[row] = act;
      state = nexts.map((net) => literals[net]);
      replay.work += FOLDING * circuit.size + VARIABLE * (solver.newVariable() - act);
      if (replay.work > this.mostWork) return false;
    }
    preferFalseFirst(
      solver,
      flips.map(({ atom }) => atom),
    );
    return true;
  }

  /** If they do, these literals are assumed from now on. */
  private async holds(literals: readonly Literal[]): Promise<boolean | undefined> {
    const { solver } = this;
    const [all, before] = [[...this.assumed, ...literals], solver.effort];
    const conflicts = Math.floor((this.mostWork - this.replay.work) / CONFLICT);
    const answer = await solver.attempt(Math.max(FEWEST_CONFLICTS, conflicts), all);

    this.replay.work += EFFORT * (solver.effort - before);
    if (!answer) return answer;
    this.assumed = all;
    const flipped = this.flips.filter(({ atom }) => solver.holds(atom));
    this.made = new Map(flipped.map((flip) => [flip, Number(solver.holds(flip.output))]));
    return true;
  }

  private async lessen(): Promise<void> {
    const { first, failure } = this.window;
    for (let row = first; row <= failure.row; row++) {
      if (![...this.made.keys()].some((flip) => flip.row === row)) this.assumed.push(-this.acts[row]);
      else if (this.made.size > 1 || row < failure.row) await this.holds([-this.acts[row]]);
    }
    if (this.made.size < 2 || this.made.size > MOST_CALLS) return;
    for (const flip of this.flips) if (!this.made.has(flip)) this.assumed.push(-flip.atom);
    for (const flip of [...this.made.keys()])
      if (this.made.size > 1 && this.made.has(flip)) await this.holds([-flip.atom]);
  }
}

const constant = (value: number): Literal => (value ? TRUE : FALSE);

export async function mend(replay: Replay, window: Window, terms: Terms): ReturnType<Mender["run"]> {
  using solver = await replay.context.backend.create(replay.context.watch, "queries");
  return await new Mender(replay, window, terms, solver).run();
}
