/** What every analysis starts from: a device's diagnoses as groups, and how likely each gate is to fail. */

import type { Circuit } from "../circuit/circuit.js";
import type { SequentialCircuit } from "../circuit/memory.js";
import type { Group } from "../diagnosis/answer/group.js";
import type { Outcome } from "../diagnosis/answer/outcome.js";
import type { FaultModel } from "../diagnosis/fault-models/model.js";
import { modelOf } from "../diagnosis/fault-models/table.js";
import { circuitUnder, type Settings, settingsFor } from "../diagnosis/question/options.js";
import { createProblem, type Problem, scopeOf, tellingRows } from "../diagnosis/question/problem.js";
import { finishedRuns } from "../diagnosis/schedule.js";
import type { TraceProblem } from "../diagnosis/traces/problem.js";
import { traceProblem } from "../diagnosis/traces/problem.js";
import { openContext } from "../sat/backend.js";
import { findSymptoms } from "../simulation/symptoms.js";
import type { Watch } from "../support/watch.js";
import type { Device } from "../tester/device.js";
import { isEverKnown } from "../tester/device.js";
import type { AnalysisOptions } from "./options.js";
import type { Weigh } from "./probability.js";
import { logOdds } from "./probability.js";

const DEFAULT_GROUPS = 10_000;

export interface Survey {
  readonly circuit: Circuit;
  readonly device: Device;
  readonly settings: Settings;
  readonly model: FaultModel;
  readonly outcome: Outcome;
  readonly groups: readonly Group[];
  readonly watch: Watch;
  /** Of gates, or of faults. */
  readonly names: readonly string[];
  readonly weigh: Weigh;
  readonly priors: AnalysisOptions["priors"];
}

/** A minimal diagnosis as a group, with the members that no vector can tell from its own. */
function withEquivalents(circuit: Circuit, device: Device, settings: Settings, members: readonly number[]): Group {
  const observed = [...device.nets].filter((net, column) => net >= circuit.inputCount && isEverKnown(device, column));
  const classes = [
    ...modelOf(settings)
      .classes(scopeOf(circuit, observed, settings.healthy))
      .values(),
  ];
  return members.map((member) => classes.find((members) => members.includes(member)) ?? [member]);
}

export async function* surveys(
  netlist: Circuit,
  devices: Iterable<Device>,
  options: AnalysisOptions,
): AsyncGenerator<Survey> {
  const circuit = circuitUnder(netlist, options);
  const limit = options.limit ?? DEFAULT_GROUPS;
  const settings = { ...settingsFor(circuit, { ...options, limit }, { unit: "groups", flatUpTo: 1 }), hints: true };
  const model = modelOf(settings);
  const names = model.names(circuit);
  const weigh = logOdds(circuit, options.priors ?? {}, model);
  for await (const run of finishedRuns(circuit, devices, settings, options)) {
    const { best } = run.outcome;
    const groups = best ? [withEquivalents(circuit, run.device, settings, best)] : run.groups;
    yield { ...run, groups, circuit, settings, model, names, weigh, priors: options.priors ?? undefined };
  }
}

/** The device's problem, with every output live unless `measuredOnly`. `everyVector` keeps those of a healthy device. */
export async function problemOf(
  circuit: Circuit,
  device: Device,
  settings: Settings,
  watch: Watch,
  { measuredOnly = false, everyVector = false } = {},
): Promise<Problem> {
  const { solver, healthy } = settings;
  const model = modelOf(settings);
  const symptoms = await findSymptoms(circuit, device, watch);
  const telling = tellingRows(symptoms, device, model);
  const rows =
    everyVector && model.fixed && telling.length === 0
      ? Array.from({ length: device.vectors }, (_, row) => row)
      : telling;
  return createProblem(
    {
      circuit,
      device,
      rows,
      observed: symptoms.observed,
      healthy,
      model,
      watched: measuredOnly ? [] : circuit.outputs,
    },
    await openContext(solver, watch),
  );
}

export async function traceProblemOf(
  circuit: SequentialCircuit,
  device: Device,
  settings: Settings,
  watch: Watch,
): Promise<TraceProblem> {
  const { healthy, solver } = settings;
  return traceProblem(circuit, device, { model: modelOf(settings), healthy }, await openContext(solver, watch));
}
