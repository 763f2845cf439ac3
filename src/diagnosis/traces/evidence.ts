/**
 * Diagnoses of a trace by proposing and refuting. The solver knows only the cycles that have refuted a proposal so far.
 * Each proposal is followed through the rest by simulation, from the start or from the state in the solver's model.
 */
import type { Literal, Solver } from "../../sat/solver.js";
import { Totalizer } from "../../sat/totalizer.js";
import { FALSE, TRUE } from "../encodings/gate-clauses.js";
import type { Hypothesis, TraceProblem, World } from "./problem.js";
import type { DeadEnd, StateSets } from "./state-sets.js";
import { type Switches, Unrolling } from "./unrolling.js";

/** A refutation far beyond the horizon is kept as a clause, until so many have shown that those cycles are needed. */
const MOST_FAR_REFUTATIONS = 12;
const GROWTH = 1.25;

export class TraceProposer implements Disposable {
  /** The last row that the solver was given. Once it finds nothing, the rows up to there are to blame. */
  lastRow = 0;
  private readonly atoms: Map<number, Literal>;
  private readonly runs: Unrolling[];
  private readonly counter: Totalizer;
  private farRefutations = 0;

  private constructor(
    private readonly problem: TraceProblem,
    private readonly sets: StateSets,
    private readonly solver: Solver,
    members: readonly number[],
    private readonly given?: Hypothesis,
  ) {
    const { model, trace } = problem;
    this.atoms = new Map(members.map((member) => [member, given ? TRUE : solver.newVariable()]));
    const switches = new Map<number, Switches>();
    for (const gate of new Set(model.gatesOf(members))) {
      const atoms = model.membersOf(gate).map((member) => this.atoms.get(member) ?? FALSE);
      switches.set(gate, { atoms, faulty: given ? TRUE : model.encodeFaulty(solver, atoms) });
    }
    for (const atom of given ? [] : this.atoms.values()) solver.prefer(-atom);
    this.runs = trace.runs.map((run) => new Unrolling(problem, run, solver, switches, given?.quiet));
    this.counter = new Totalizer(solver, given ? [] : [...this.atoms.values()]);
  }

  /** Chooses among `members`, or is given them all as a hypothesis. */
  static async create(
    problem: TraceProblem,
    sets: StateSets,
    members: readonly number[] | Hypothesis,
  ): Promise<TraceProposer> {
    const solver = await problem.context.backend.create(problem.context.watch, "queries");
    return "members" in members
      ? new TraceProposer(problem, sets, solver, members.members, members)
      : new TraceProposer(problem, sets, solver, members);
  }

  /** Gives the solver the run of this row, up to the row. */
  async unrollTo(row: number): Promise<void> {
    const unrolling = this.runs.find(({ run }) => row < run.end) as Unrolling;
    await unrolling.extendTo(row + 1);
    this.lastRow = unrolling.horizon - 1;
  }

  /** False proves that no diagnosis is left, of any size. */
  mayHaveMore(): Promise<boolean> {
    return this.solver.solve();
  }

  /** A diagnosis of at most so many members that is not blocked. */
  async next(most: number, world?: World): Promise<number[] | undefined> {
    const { solver, counter, given } = this;
    const bound = most < counter.size ? [-counter.atLeast(most + 1)] : [];
    while (await solver.solve(bound)) {
      const members = [...this.atoms].flatMap(([member, atom]) => (given || solver.holds(atom) ? member : []));
      const states = this.runs.map((unrolling) => unrolling.reached(world));
      if (await this.isExplained(given ?? { members }, states, world)) return members;
    }
    return undefined;
  }

  /** Rules out a diagnosis and its supersets. */
  block(members: readonly number[]): void {
    if (members.every((member) => this.atoms.has(member)))
      this.solver.add(members.map((member) => -(this.atoms.get(member) as Literal)));
  }

  [Symbol.dispose](): void {
    this.solver[Symbol.dispose]();
  }

  private async isExplained(hypothesis: Hypothesis, states: readonly Uint8Array[], world?: World): Promise<boolean> {
    const { sets } = this;
    for (const [i, { run, horizon }] of this.runs.entries()) {
      const onward = await sets.follow(
        hypothesis,
        { state: states[i], first: horizon, end: run.end },
        sets.widths[0],
        world,
      );
      if (!onward) continue;
      const anew = this.given ? onward : await sets.followRun(hypothesis, run, sets.widths.slice(0, 2), world);
      if (!anew) continue;
      const length = horizon - run.first;
      const isFar = anew.row > horizon + length + 8 && anew.isProof && !this.given;
      if (isFar && ++this.farRefutations <= MOST_FAR_REFUTATIONS) this.exclude(hypothesis.members);
      else
        await this.unrollTo(
          Math.min(run.end - 1, Math.max(rowToReach(onward, anew), run.first + Math.floor(GROWTH * length))),
        );
      return false;
    }
    return true;
  }

  /** Rules out this very set, and under a free model its subsets. */
  private exclude(members: readonly number[]): void {
    const { fixed } = this.problem.model;
    this.solver.add(
      [...this.atoms].flatMap(([member, atom]) => (!members.includes(member) ? atom : fixed ? -atom : [])),
    );
  }
}

const rowToReach = (onward: DeadEnd, anew: DeadEnd): number =>
  anew.isProof ? Math.max(anew.row, onward.row) : onward.row;

/** A row by which the hypothesis is refuted, or nothing if it explains every run. Then `world` says how. */
export async function refutingRow(
  problem: TraceProblem,
  sets: StateSets,
  hypothesis: Hypothesis,
  world?: World,
): Promise<number | undefined> {
  let open: DeadEnd | undefined;
  for (const run of problem.trace.runs) {
    const deadEnd = await sets.followRun(hypothesis, run, sets.widths, world);
    if (deadEnd?.isProof) return deadEnd.row;
    open ??= deadEnd;
  }
  if (!open) return undefined;
  using proposer = await TraceProposer.create(problem, sets, hypothesis);
  await proposer.unrollTo(open.row);
  return (await proposer.next(Infinity, world)) ? undefined : proposer.lastRow;
}
