/** The diagnoses of one member, nearly all by simulation. */

import { unitOf } from "../../circuit/units.js";
import { Proposer } from "../by-solver/proposer.js";
import { netsOf } from "../question/problem.js";
import { dominatorsOf } from "./dominators.js";
import type { TraceEncoding, TraceEvidence } from "./evidence.js";
import { survivingFaults } from "./fault-lanes.js";
import { type Hypothesis, laneFaultsOf, type TraceProblem } from "./problem.js";
import { byInfluence, fittingStarts } from "./starts.js";
import { StateSets } from "./state-sets.js";
import { isRefutedAround } from "./unrolling.js";

const [OPEN, EXPLAINS, REFUTED] = [0, 1, 2];
/** Of a budget's bits, those that are left for the gate's own states when unknown flip-flops are split. */
const ROOM_BITS = 3;
/** So few are each worth a solver of their own. */
const FEW = 4;

/** The empty set must be no diagnosis, and be refuted by the row `failing`. `found` holds even after a stop. */
export class Singles {
  /** By member. */
  private readonly verdicts: Uint8Array;
  /** For each member, another that can do all that it can, or -1. */
  private readonly above: Int32Array;
  /** For each run, its unknown flip-flops by their influence. */
  private readonly ranked: number[][] = [];
  private tried: readonly number[] = [];

  constructor(
    private readonly problem: TraceProblem,
    private readonly evidence: TraceEvidence,
    private readonly failing: number,
  ) {
    const { model, circuit } = problem;
    this.verdicts = new Uint8Array(model.perGate * circuit.size);
    this.above = model.fixed ? new Int32Array(this.verdicts.length).fill(-1) : dominatorsOf(problem);
  }

  get found(): number[] {
    return this.tried.filter((member) => this.verdicts[member] === EXPLAINS);
  }

  async run(members: readonly number[]): Promise<void> {
    const { problem, evidence } = this;
    const { model, trace, symptoms } = problem;
    this.tried = await evidence.conflict(members, symptoms.failing[0]);
    if (model.fixed) await this.simulateFaults();
    if (this.open.length === 0) return;
    const starts = evidence.starts ?? (await fittingStarts(problem, this.failing));
    const [narrow, ...wider] = evidence.sets.budgets;
    if (!model.fixed) await this.followStuck(starts);
    using loose = trace.isClosed && problem.freed.size === 0 ? undefined : new StateSets(problem, true);
    for (const budget of model.fixed ? [narrow] : [narrow, ...wider]) {
      await this.followOpen(evidence.sets, budget, starts);
      if (!loose || (budget === narrow && symptoms.failing.length === 0)) continue;
      const before = this.open.length;
      if (loose.budgets.includes(budget)) await this.followOpen(loose, budget);
      // Where nothing clears the unknown values, more lanes do not either.
      if (budget > narrow && 4 * this.open.length > 3 * before) break;
    }
    for (const member of loose && this.open.length <= FEW ? this.open : [])
      if (await isRefutedAround(problem, [member], this.failing)) this.verdicts[member] = REFUTED;
    for (const open of this.waves()) await this.askSolver(open);
  }

  private get open(): number[] {
    return this.tried.filter((member) => this.isOpen(member));
  }

  /** The open members. One that is refuted refutes all below it, so those with no open one above come first. */
  private *waves(): Generator<number[]> {
    const { open, above } = this;
    const isOpen = new Set(open);
    const tops = new Set(
      open.filter((member) => {
        let at = above[member];
        while (at >= 0 && !isOpen.has(at)) at = above[at];
        return at < 0;
      }),
    );
    yield [...tops];
    yield this.open.filter((member) => !tops.has(member));
  }

  private async simulateFaults(): Promise<void> {
    const { problem, tried, verdicts } = this;
    const faults = tried.map((member) => laneFaultsOf(problem, [member]));
    const survivors = await survivingFaults(problem, faults, this.failing);
    for (const member of tried) verdicts[member] = REFUTED;
    for (const [index, isUnsure] of survivors) verdicts[tried[index]] = isUnsure ? OPEN : EXPLAINS;
  }

  /** A free gate can do all that it can when stuck, and that is cheap to try. */
  private async followStuck(starts: readonly Uint8Array[]): Promise<void> {
    const { problem, evidence } = this;
    let left = netsOf(problem, this.open).flatMap((gate) =>
      [0, 1].map(
        (value): Hypothesis => ({
          members: [unitOf(problem.circuit, gate)],
          faults: [{ gate, gives: [value, value] }],
        }),
      ),
    );
    for (const [i, run] of problem.trace.runs.entries()) {
      const ends = await evidence.sets.follow(left, { ...run, state: starts[i] }, 1);
      left = left.filter((_, index) => !ends[index]);
    }
    for (const { members } of left) this.accept(members[0]);
  }

  /** In two values from these starts, or else in three from any. */
  private async followOpen(sets: StateSets, budget: number, starts?: readonly Uint8Array[]): Promise<void> {
    const { problem } = this;
    const { trace } = problem;
    const before = this.open.length;
    for (let left of this.waves()) {
      for (const [i, run] of trace.runs.entries()) {
        const own = trace.startOf(run);
        const split =
          starts || budget === sets.budgets[0] ? [] : this.influential(i).slice(0, Math.log2(budget) - ROOM_BITS);
        const isWhole = !starts || starts[i].every((value, place) => value === own[place]);
        const hypotheses = left.map((member) => ({ members: [member] }));
        const ends = await sets.follow(hypotheses, { ...run, state: starts?.[i] ?? own, split }, budget);
        for (const [index, end] of ends.entries()) if (end?.isProof && isWhole) this.verdicts[left[index]] = REFUTED;
        left = left.filter((_, index) => !ends[index]);
      }
      for (const member of starts ? left : []) this.accept(member);
      if (!starts && this.open.length === before) return;
    }
  }

  private influential(run: number): readonly number[] {
    const { problem, ranked } = this;
    ranked[run] ??= byInfluence(problem, problem.trace.startOf(problem.trace.runs[run]));
    return ranked[run];
  }

  /** A start that suits one gate often suits others. */
  private async askSolver(open: readonly number[]): Promise<void> {
    const { problem, evidence } = this;
    if (open.length === 0) return;
    using proposer = await Proposer.create(problem, open);
    proposer.startFrom(1);
    let pays = !problem.trace.isClosed;
    for (let found = await proposer.smallest(1); found; found = await proposer.smallest(1)) {
      this.accept(found[0]);
      const before = this.open.length;
      if (pays)
        await this.followOpen(evidence.sets, evidence.sets.budgets[0], (proposer.encoding as TraceEncoding).starts);
      pays &&= this.open.length < before;
      proposer.block([open.filter((member) => this.verdicts[member] === EXPLAINS)]);
    }
    for (const member of open) if (this.verdicts[member] === OPEN) this.verdicts[member] = REFUTED;
  }

  private accept(member: number): void {
    for (let at = member; at >= 0; at = this.above[at]) this.verdicts[at] = EXPLAINS;
  }

  private isOpen(member: number): boolean {
    for (let at = member; at >= 0; at = this.above[at]) if (this.verdicts[at] === REFUTED) return false;
    return this.verdicts[member] === OPEN;
  }
}
