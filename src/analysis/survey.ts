/** What every analysis starts from: a device's diagnoses as groups, and how likely each gate is to fail. */

import { type Circuit, faninCone } from "../circuit/circuit.js";
import { scopeOf } from "../circuit/scope.js";
import type { Group } from "../diagnosis/answer/group.js";
import type { Outcome } from "../diagnosis/answer/outcome.js";
import type { FaultModel } from "../diagnosis/fault-models/model.js";
import { modelOf } from "../diagnosis/fault-models/table.js";
import { circuitUnder, type Settings, settingsFor } from "../diagnosis/question/options.js";
import { finishedRuns } from "../diagnosis/schedule.js";
import type { Watch } from "../support/watch.js";
import { type Device, observedNets } from "../tester/device.js";
import type { AnalysisOptions } from "./options.js";
import { logOdds, type Weigh } from "./probability.js";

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
  const observed = [...observedNets(circuit, device), ...(circuit.memory?.next ?? [])];
  const scope = scopeOf(circuit, observed, faninCone(circuit, observed), settings.healthy);
  const classes = [...modelOf(settings).classes(scope).values()];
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
