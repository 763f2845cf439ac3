/** The diagnoses of one member, nearly all by simulation. */

import { isShared, unitOf } from "../../circuit/units.js";
import { Proposer } from "../by-solver/proposer.js";
import { netsOf } from "../question/problem.js";
import type { TraceEvidence } from "./evidence.js";
import { survivingFaults } from "./fault-lanes.js";
import { laneFaultsOf, type TraceProblem } from "./problem.js";
import type { DeadEnd } from "./state-sets.js";

/** For each live node, the nearest one that all its paths to a measured net or a flip-flop pass through, or -1. */
function dominatorsOf({ circuit, live, observed }: TraceProblem): Int32Array {
  const { size, inputCount, fanout } = circuit;
  const above = new Int32Array(size).fill(-1);
  for (let net = size - 1; net >= inputCount; net--) {
    if (!live[net] || observed[net]) continue;
    let common: number | undefined;
    for (let pin = fanout.start[net]; pin < fanout.start[net + 1]; pin++) {
      let other = fanout.items[pin];
      if (!live[other]) continue;
      for (common ??= other; common !== other && common >= 0 && other >= 0; ) {
        if (common < other) common = above[common];
        else other = above[other];
      }
      if (other < 0) common = -1;
    }
    above[net] = common ?? -1;
  }
  // A unit goes by its first gate, but can do far more than that gate.
  return above.map((other, net) => (isShared(circuit, net) || isShared(circuit, other) ? -1 : other));
}

const [OPEN, EXPLAINS, REFUTED] = [0, 1, 2];

/** The empty set must be no diagnosis, and be refuted by the row `failing`. `found` holds even after a stop. */
export class Singles {
  /** By member. */
  private readonly verdicts: Uint8Array;
  /** For each member, another that can do all that it can, or -1. */
  private readonly above: Int32Array;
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
    const { problem, evidence, above } = this;
    const { sets } = evidence;
    this.tried = await evidence.conflict(members, problem.symptoms.failing[0]);
    await (problem.model.fixed ? this.simulateFaults() : this.simulateStuck());
    // A gate that nothing dominates refutes its whole cone, and within a cone one that explains settles those above.
    const tops = this.tried.filter((member) => above[member] < 0 || above[above[member]] < 0);
    await this.followEach([...new Set([...tops.reverse(), ...this.tried])], sets.widths[0]);
    for (const lanes of sets.widths.slice(1)) await this.followEach(this.tried.toReversed(), lanes);
    await this.askSolver(this.tried.filter((member) => this.isOpen(member)));
  }

  private async simulateFaults(): Promise<void> {
    const { problem, tried, verdicts } = this;
    const faults = tried.map((member) => laneFaultsOf(problem, [member]));
    const survivors = await survivingFaults(problem, faults, this.failing);
    for (const member of tried) verdicts[member] = REFUTED;
    for (const [index, isUnsure] of survivors) verdicts[tried[index]] = isUnsure ? OPEN : EXPLAINS;
  }

  /** A free gate can do all that it can when stuck, and that is cheap to try. */
  private async simulateStuck(): Promise<void> {
    const faults = netsOf(this.problem, this.tried).flatMap((gate) =>
      [0, 1].map((value) => ({ gate, gives: [value, value] as const })),
    );
    const copies = faults.map((fault) => [fault]);
    for (const [index, isUnsure] of await survivingFaults(this.problem, copies, this.failing))
      if (!isUnsure) this.accept(unitOf(this.problem.circuit, faults[index].gate));
  }

  private async followEach(members: readonly number[], lanes: number): Promise<void> {
    for (const member of members) {
      if (!this.isOpen(member)) continue;
      let deadEnd: DeadEnd | undefined;
      for (const run of this.problem.trace.runs)
        deadEnd ??= await this.evidence.sets.followRun({ members: [member] }, run, [lanes]);
      if (!deadEnd) this.accept(member);
      else if (deadEnd.isProof) this.verdicts[member] = REFUTED;
    }
  }

  private async askSolver(open: readonly number[]): Promise<void> {
    if (open.length === 0) return;
    using proposer = await Proposer.create(this.problem, open);
    proposer.startFrom(1);
    for (let found = await proposer.smallest(1); found; found = await proposer.smallest(1)) {
      this.accept(found[0]);
      proposer.block([open.filter((member) => this.verdicts[member] === EXPLAINS)]);
    }
  }

  private accept(member: number): void {
    for (let at = member; at >= 0; at = this.above[at]) this.verdicts[at] = EXPLAINS;
  }

  private isOpen(member: number): boolean {
    for (let at = member; at >= 0; at = this.above[at]) if (this.verdicts[at] === REFUTED) return false;
    return this.verdicts[member] === OPEN;
  }
}
