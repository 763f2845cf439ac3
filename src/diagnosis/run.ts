/** One device from start to end: picks the engine, applies the limit and turns a stop into a status. */

import type { Circuit } from "../circuit/circuit.js";
import { openContext } from "../sat/backend.js";
import { hasUnknowns } from "../simulation/good-values.js";
import { LogCones } from "../simulation/log-cones.js";
import { findSymptoms } from "../simulation/symptoms.js";
import { isStop, stopReason, type Watch } from "../support/watch.js";
import { type Device, type Golden, type Symptoms, unmeasuredOutputs } from "../tester/device.js";
import { countOf, firstDiagnoses, flatCountOf, flatten, type Group, sizeOf } from "./answer/group.js";
import { type Knowledge, noKnowledge } from "./answer/knowledge.js";
import type { DeviceRun, Outcome } from "./answer/outcome.js";
import { autoSearch } from "./auto.js";
import { paperSearch } from "./by-solver/paper-engines.js";
import { modelOf } from "./fault-models/table.js";
import { searchCones } from "./in-cones.js";
import { singlePinFault } from "./pin-hint.js";
import { problemOf } from "./problem-of.js";
import type { Goal } from "./question/goal.js";
import type { Rows, Settings } from "./question/options.js";

const isFlattened = (rows: Rows, group: Group): boolean =>
  rows.unit === "groups" && flatCountOf(group) <= rows.flatUpTo;

function goalOf({ mode, maxSize, limit, rows }: Settings): Goal {
  const rowsOf = (group: Group): bigint => {
    if (rows.unit === "diagnoses") return countOf(group);
    return isFlattened(rows, group) ? flatCountOf(group) : 1n;
  };
  return { mode, maxSize, limit, rowsOf };
}

export class DeviceSearch implements DeviceRun {
  readonly outcome: Outcome;
  readonly groups: AsyncGenerator<Group>;
  private readonly known: Knowledge = noKnowledge();
  private symptoms?: Symptoms;

  constructor(
    private readonly circuit: Circuit,
    private readonly device: Device,
    private readonly settings: Settings,
    readonly watch: Watch,
  ) {
    const unstarted = watch.reason === "interrupted";
    this.outcome = {
      ...noKnowledge(),
      device: device.name,
      vectors: device.vectors,
      status: unstarted ? "interrupted" : "complete",
      unstarted,
      listed: 0n,
      failingVectors: 0,
      wrong: [],
      measured: true,
      unmeasured: 0,
      dropped: device.dropped,
      ...(device.golden && { golden: { name: device.golden.circuit.name, cycles: device.golden.cycles } }),
    };
    this.groups = this.run();
  }

  /** Brings the outcome up to date. */
  refresh(): Outcome {
    const { outcome, known } = this;
    return Object.assign(outcome, known, {
      lowerBound: known.size ?? Math.max(known.lowerBound, outcome.failingVectors > 0 ? 1 : 0),
      upperBound: known.size ?? known.upperBound,
      best: isStop(outcome.status) && outcome.listed === 0n ? known.best : null,
    });
  }

  private async *run(): AsyncGenerator<Group> {
    const { outcome, known, settings, watch } = this;
    if (outcome.unstarted) return;
    let smallestSeen = Infinity;
    try {
      for await (const group of this.limited(await this.start())) {
        smallestSeen = Math.min(smallestSeen, sizeOf(group));
        if (smallestSeen <= Math.min(1, outcome.failingVectors)) known.size = smallestSeen;
        outcome.listed += countOf(group);
        this.refresh();
        yield group;
        if (watch.overdue) watch.check();
      }
      if (outcome.status === "complete" && (settings.mode !== "first" || smallestSeen === 0 || outcome.listed === 0n)) {
        known.count = outcome.listed;
        if (outcome.listed > 0n) known.size = smallestSeen;
        else if (settings.maxSize < Infinity) known.lowerBound = settings.maxSize + 1;
      }
    } catch (error) {
      outcome.status = stopReason(error);
    } finally {
      this.refresh();
    }
    if (settings.hints && settings.sites === "gates" && this.symptoms?.failing.length && smallestSeen > 1)
      outcome.pinFault = await singlePinFault(this.circuit, this.device, settings, this.symptoms, watch);
  }

  private async start(): Promise<AsyncIterable<Group>> {
    const { circuit, device, settings, watch, known } = this;
    const { engine, healthy } = settings;
    const model = modelOf(settings);
    watch.check();
    if (device.golden) return this.againstGolden(device.golden);
    const cones = engine === "auto" ? LogCones.of(circuit, device, settings.leastNetsToSlice) : undefined;
    const goal = goalOf(settings);
    // Unknown inputs tie the cones to the rest.
    if (cones && !hasUnknowns(cones.good))
      return searchCones(cones, { model, healthy }, await openContext(settings.solver, watch), goal, known, (found) =>
        this.note(found),
      );
    const symptoms = await findSymptoms(circuit, device, watch);
    this.note(symptoms);
    const context = await openContext(settings.solver, watch);

    if (engine !== "auto") return paperSearch({ circuit, device, healthy, model, engine }, context, goal, known);
    return autoSearch(problemOf({ circuit, device, symptoms, model, healthy }, context), goal, known);
  }

  private async *againstGolden(golden: Golden): AsyncGenerator<Group> {
    const { circuit, settings, outcome } = this;
    const { engine, healthy } = settings;
    const [model, goal] = [modelOf(settings), goalOf(settings)];
    const [{ GoldenSearch }, context] = await Promise.all([
      import("./golden/search.js"),
      openContext(settings.solver, this.watch),
    ]);
    using search = new GoldenSearch(
      { circuit, name: outcome.device, golden, model, healthy },
      context,
      ({ device, symptoms }) => {
        this.note(symptoms);
        outcome.vectors = device.vectors;
        outcome.golden = { name: golden.circuit.name, cycles: golden.cycles, counterexamples: device };
      },
    );
    yield* search.diagnoses(
      (problem, known) =>
        engine === "auto"
          ? autoSearch(problem, goal, known)
          : paperSearch({ ...problem, engine }, context, goal, known),
      goal,
      this.known,
    );
  }

  private note(symptoms: Symptoms): void {
    const { failing, wrong, observed } = symptoms;
    if (!this.device.golden) this.symptoms = symptoms;
    this.outcome.failingVectors = failing.length;
    this.outcome.wrong = [...wrong].sort((a, b) => a[0] - b[0]);
    this.outcome.measured = observed.length > 0;
    this.outcome.unmeasured = unmeasuredOutputs(this.circuit, observed);
  }

  /** Gives exactly `limit` rows, and says `limit` only when it has seen one more. */
  private async *limited(search: AsyncIterable<Group>): AsyncGenerator<Group> {
    const { limit, rows } = this.settings;
    let left = limit === Infinity ? undefined : BigInt(limit);
    for await (const found of search) {
      for (const group of isFlattened(rows, found) ? flatten(found) : [found]) {
        const needed = rows.unit === "groups" || left === undefined ? 1n : countOf(group);
        if (left !== undefined && needed > left) {
          this.outcome.status = "limit";
          if (left > 0n) yield* firstDiagnoses(group, left);
          return;
        }
        if (left !== undefined) left -= needed;
        yield group;
      }
    }
  }
}
