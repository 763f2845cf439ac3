/**
 * `locate` on a trace. A stuck pin that reproduces it is the answer. Otherwise bad gates, bridges and stuck pins that come
 * near are weighed as on vectors, and where no single defect will do, the exact search gives the fewest.
 */

import type { SequentialCircuit } from "../../circuit/circuit.js";
import { type FlatGroup, merged } from "../../diagnosis/answer/group.js";
import { noKnowledge } from "../../diagnosis/answer/knowledge.js";
import type { FaultModel } from "../../diagnosis/fault-models/model.js";
import { FAULT_MODELS } from "../../diagnosis/fault-models/table.js";
import type { ProblemSource } from "../../diagnosis/question/problem.js";
import type { TraceProblem } from "../../diagnosis/traces/problem.js";
import { smallestOnTrace, traceProblem } from "../../diagnosis/traces/provider.js";
import type { Context } from "../../sat/solver.js";
import { sum } from "../../support/collections.js";
import type { Watch } from "../../support/watch.js";
import type { Device } from "../../tester/device.js";
import { type Defect, defectOf, type Fit } from "../defect.js";
import { patternBits } from "../likelihood.js";
import { listedFits } from "../listing.js";
import { type Places, sourceOf } from "../places.js";
import { ranked } from "../ranking.js";
import { type Account, evenShare, named } from "../result.js";
import { exactBridges, nearStuckPins } from "./candidates.js";
import { Trial } from "./trial.js";

const MOST_GROUPS = 200;

class TraceAccounts {
  /** The latest. */
  account: Account;
  private readonly failures: number;
  private readonly free: TraceProblem;

  constructor(
    private readonly places: Places,
    private readonly source: ProblemSource,
    private readonly context: Context,
    private readonly limit: number,
  ) {
    const failures = sum([...source.symptoms.wrong.values()]);
    this.failures = failures;
    this.free = this.problemUnder(FAULT_MODELS.any);
    this.account = {
      defects: [],
      failures,
      unexplained: failures,
      lowerBound: Math.sign(failures),
      notes: [],
      isCounted: false,
    };
  }

  async *run(): AsyncGenerator<Account> {
    const { failures } = this;
    yield this.account;
    yield* this.exactly(FAULT_MODELS["stuck-at"], 1);
    if (this.account.isCounted) return;
    const trial = failures > 0 ? new Trial(this.free, this.places.nets) : undefined;
    const near = trial ? await nearStuckPins(this.free, trial, failures) : [];
    if (near.length > 0) yield this.single(near);
    const gates: Fit[] = [];
    for await (const account of this.exactly(FAULT_MODELS.any, 1)) {
      for (const [, defect] of account.defects[0].listed) gates.push(this.fitOfGate(defect as Defect));
      yield account;
    }
    const bridges = trial
      ? await exactBridges(
          this.free,
          this.places,
          trial,
          gates.map(({ defect }) => defect.site),
        )
      : [];
    const notes = trial?.isCut
      ? ["The circuit is too large to try every bridge on this trace. --neighbours narrows them."]
      : [];
    if (trial && gates.length + bridges.length > 0) return yield this.single([...bridges, ...gates, ...near], notes);
    if (gates.length === 0) yield* this.several(near, notes);
  }

  /** No single defect reproduces the trace, but one that comes near may be likelier than the several bad gates that do. */
  private async *several(near: readonly Fit[], notes: string[]): AsyncGenerator<Account> {
    const { places, failures } = this;
    yield* this.exactly(FAULT_MODELS.any, Infinity);
    if (this.account.isCounted) yield* this.exactly(FAULT_MODELS["stuck-at"], this.account.defects.length);
    const { defects, lowerBound, unexplained } = this.account;
    const bits = sum(
      defects.map(({ listed: [[, defect]] }) =>
        places.likelihood.ownBits(
          defect?.kind === "gate" ? this.fitOfGate(defect) : { defect: defect as Defect, freedom: 0 },
        ),
      ),
    );
    const [best] = ranked(near, places, failures);
    const hasGates = defects.some(({ listed: [[{ kind }]] }) => kind === "gate");
    const isNearLikelier = best && (unexplained > 0 || (hasGates && places.likelihood.bits(best, failures) < bits));
    yield isNearLikelier
      ? { ...this.single(near, notes), lowerBound }
      : { ...this.account, notes: [...this.account.notes, ...notes] };
  }

  /** It is taken to act about as often as rows fail. */
  private fitOfGate(defect: Defect): Fit {
    const { device, symptoms } = this.source;
    const acts = Math.min(symptoms.failing.length, device.vectors >> 1);
    return { defect, misses: 0, extras: 0, freedom: patternBits([[device.vectors, Math.max(1, acts)]]) };
  }

  private single(all: readonly Fit[], notes: string[] = []): Account {
    const { places, failures, limit } = this;
    const fits = ranked(all, places, failures);
    const listed = listedFits(places, fits, failures, failures - fits[0].misses, limit);
    return {
      ...this.account,
      defects: [{ listed, omitted: fits.length - listed.length }],
      unexplained: fits[0].misses,
      notes,
      isCounted: true,
    };
  }

  /** The smallest diagnoses of this model, if they have at most so many members. */
  private async *exactly(model: FaultModel, maxSize: number): AsyncGenerator<Account> {
    const { places, failures } = this;
    const groups: FlatGroup[] = [];
    const goal = { mode: "smallest", maxSize, limit: MOST_GROUPS, rowsOf: () => 1n } as const;
    for await (const group of smallestOnTrace(this.problemUnder(model), goal, noKnowledge())) {
      groups.push(group);
      const defects = merged(groups)[0].map((members, i) => {
        const counts = { score: 1, tfsf: evenShare(failures, i, group.length), tfsp: 0, tpsf: 0 };
        return { listed: members.map((member) => named(places.circuit, defectOf(model, member), 1, counts)) };
      });
      const notes =
        failures === 0 && group.length > 0
          ? ["No bit is certainly wrong, but no healthy circuit gives them all, whatever its unknown values are."]
          : [];
      // A wired bridge has two sites.
      this.account = {
        defects,
        failures,
        unexplained: 0,
        lowerBound: Math.ceil(group.length / 2),
        notes,
        isCounted: true,
      };
      yield this.account;
      if (groups.length === MOST_GROUPS) return;
    }
  }

  private problemUnder(model: FaultModel): TraceProblem {
    return traceProblem(this.source.circuit as SequentialCircuit, { ...this.source, model }, this.context);
  }
}

/** Yields a better account as the search goes, so that a stop leaves what there is. */
export async function* onTrace(places: Places, device: Device, limit: number, watch: Watch): AsyncGenerator<Account> {
  const [source, context] = await sourceOf(places, device, watch);
  yield* new TraceAccounts(places, source, context, limit).run();
}
