/**
 * A trace as evidence. The solver knows only the cycles that have refuted a proposal so far. Each proposal is followed
 * through the rest by simulation, from the start or from the state in the solver's model.
 */

import { gatesOf, UNKNOWN } from "../../circuit/circuit.js";
import type { ClauseSink, Solver } from "../../sat/solver.js";
import type { Faults } from "../encodings/folded.js";
import { certainFaults, type Encoding, type Evidence } from "../question/problem.js";
import { onTheWay } from "./conflict.js";
import { simulateCopies } from "./fault-lanes.js";
import { type Hypothesis, laneFaultsOf, type TraceProblem, type World } from "./problem.js";
import { type DeadEnd, StateSets } from "./state-sets.js";
import { Unrolling } from "./unrolling.js";

/** A refutation far beyond the horizon is kept as a clause, until so many have shown that those cycles are needed. */
const MOST_FAR_REFUTATIONS = 12;
const GROWTH = 2;

export class TraceEvidence implements Evidence {
  /** For each run, the start that held out longest in the last refutation that took the solver. */
  starts?: Uint8Array[];
  private made?: StateSets;

  constructor(readonly problem: TraceProblem) {}

  get sets(): StateSets {
    this.made ??= new StateSets(this.problem);
    return this.made;
  }

  /** More lanes do not help where the start alone has more states than any budget. */
  get budgets(): readonly number[] {
    const { trace } = this.problem;
    const unknown = Math.max(
      ...trace.runs.map((run) => trace.startOf(run).filter((value) => value === UNKNOWN).length),
    );
    return this.sets.budgets.slice(1, 2 ** unknown <= (this.sets.budgets.at(-1) as number) ? undefined : 2);
  }

  /** If the members explain every run, `world` says how. */
  async refute(members: readonly number[], world?: World, quiet?: Hypothesis["quiet"]): Promise<number | undefined> {
    const { problem, sets } = this;
    let open: DeadEnd | undefined;
    for (const run of problem.trace.runs) {
      const deadEnd = await sets.followRun({ members, quiet }, run, this.budgets, world);
      if (deadEnd?.isProof) return deadEnd.row;
      open ??= deadEnd;
    }
    if (!open) return undefined;
    using solver = await problem.context.backend.create(problem.context.watch, "queries");
    const [early, late] = [members.filter((member) => member !== quiet?.member), members].map((some) =>
      certainFaults(problem, some),
    );
    const faultsIn = (row: number): Faults => (row < (quiet?.until ?? 0) ? early : late);
    const encoding = new TraceEncoding(this, solver, faultsIn, { quiet, world });
    await encoding.unrollTo(open.row);
    while (await solver.solve()) {
      encoding.readModel(solver);
      this.starts = encoding.starts;
      if ((await encoding.test(members)) === "diagnosis") return undefined;
    }
    return encoding.lastRow;
  }

  /** Where values are unknown, those are the rows that certainly fail. */
  async *simulate(sets: readonly (readonly number[])[], most: () => number): AsyncGenerator<number[]> {
    const copies = sets.map((members) => laneFaultsOf(this.problem, members));
    for await (const batch of simulateCopies(this.problem, copies, most)) for (const { rows } of batch) yield rows;
  }

  async conflict(members: readonly number[], row?: number): Promise<readonly number[]> {
    return row === undefined ? members : onTheWay(this.problem, members, row);
  }

  encoding(sink: ClauseSink, faults: Faults): Encoding {
    for (const gate of gatesOf(this.problem.circuit)) if (faults.mayFail[gate]) faults.faulty(gate);
    return new TraceEncoding(this, sink, () => faults);
  }

  [Symbol.dispose](): void {
    this.made?.[Symbol.dispose]();
  }
}

export class TraceEncoding implements Encoding {
  /** The last row that the solver was given. Once it finds nothing, the rows up to there are to blame. */
  lastRow = 0;
  /** For each run, the start in the solver's last model. */
  starts: Uint8Array[] = [];
  private readonly runs: Unrolling[];
  private states: Uint8Array[] = [];
  private farRefutations = 0;

  /** With `given`, the faults are certain, and have been followed from the start already. */
  constructor(
    private readonly evidence: TraceEvidence,
    sink: ClauseSink,
    faultsIn: (row: number) => Faults,
    private readonly given?: { readonly quiet?: Hypothesis["quiet"]; readonly world?: World },
  ) {
    const { problem } = evidence;
    this.runs = problem.trace.runs.map((run) => new Unrolling(problem, run, sink, faultsIn));
  }

  async add(extent: "all" | "search" | "proof"): Promise<void> {
    const [failing] = this.evidence.problem.symptoms.failing;
    if (extent === "all") for (const { run } of this.runs) await this.unrollTo(run.end - 1);
    else if (failing !== undefined) await this.unrollTo(failing);
  }

  /** Gives the solver the run of this row, up to the row. */
  async unrollTo(row: number): Promise<void> {
    const unrolling = this.runs.find(({ run }) => row < run.end) as Unrolling;
    await unrolling.extendTo(row + 1);
    this.lastRow = unrolling.horizon - 1;
  }

  readModel(solver: Solver): void {
    this.starts = this.runs.map((unrolling) => unrolling.start(solver));
    this.states = this.runs.map((unrolling) => unrolling.reached(solver, this.given?.world));
  }

  async test(members: readonly number[]): Promise<"diagnosis" | "refined" | "refuted"> {
    const [{ sets, budgets }, { given }] = [this.evidence, this];
    const hypothesis = { members, quiet: given?.quiet };
    for (const [i, { run, horizon }] of this.runs.entries()) {
      const rest = { state: this.states[i], first: horizon, end: run.end };
      const [onward] = await sets.follow([hypothesis], rest, budgets[0], given?.world);
      const anew = onward && (given ? onward : await sets.followRun(hypothesis, run, budgets.slice(0, 2)));
      if (!onward || !anew) continue;
      const length = horizon - run.first;
      const isFar = anew.row > horizon + length + 8 && anew.isProof && !given;
      if (isFar && ++this.farRefutations <= MOST_FAR_REFUTATIONS) return "refuted";
      const needed = Math.max(onward.row, anew.isProof ? anew.row : 0, run.first + Math.floor(GROWTH * length));
      await this.unrollTo(Math.min(run.end - 1, needed));
      return "refined";
    }
    return "diagnosis";
  }
}
