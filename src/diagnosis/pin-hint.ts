/** Where only gates may fail: a single input or pin that would explain a device which no single gate does. */

import { type Circuit, gatesOf } from "../circuit/circuit.js";
import type { Device } from "../circuit/device.js";
import { deviceWith } from "../circuit/device.js";
import { isSequential } from "../circuit/sequential/frame.js";
import { isPin, withPins } from "../circuit/sites.js";
import { findSymptoms } from "../circuit/symptoms.js";
import { openContext } from "../sat/backend.js";
import { stopReason, Watch } from "../support/watch.js";
import { diagnosesOf } from "./answer/group.js";
import { noKnowledge } from "./answer/knowledge.js";
import { deepen } from "./by-simulation/deepening.js";
import { traceProblem } from "./by-time/problem.js";
import type { FaultModel } from "./fault-models/model.js";
import { modelOf } from "./fault-models/table.js";
import { searchOverTime } from "./over-time.js";
import type { Settings } from "./question/options.js";
import { createProblem, tellingRows } from "./question/problem.js";

/** After a time-out, which is promised within a second. */
const LAST_CHANCE_SECONDS = 0.25;
/** Inserting the sites cannot be stopped, and takes a fifth of a second at this size. */
const MOST_NETS = 200_000;

async function singlePin(
  circuit: Circuit,
  device: Device,
  model: FaultModel,
  watch: Watch,
): Promise<number | undefined> {
  const symptoms = await findSymptoms(circuit, device, watch);
  const context = await openContext(undefined, watch);
  const healthy = gatesOf(circuit).filter((site) => !isPin(circuit, site));
  if (isSequential(circuit)) {
    const problem = traceProblem(circuit, device, { model, healthy }, context);
    const goal = { mode: "first", maxSize: 1, limit: 1, rowsOf: () => 1n } as const;
    for await (const group of searchOverTime(problem, symptoms, goal, noKnowledge()))
      return diagnosesOf(group).next().value[0];
    return undefined;
  }
  const rows = tellingRows(symptoms, device, model);
  const problem = createProblem({ circuit, device, rows, observed: symptoms.observed, healthy, model }, context);
  const members = problem.nodes.flatMap((site) => (problem.suspect[site] ? model.membersOf(site) : []));
  for await (const { found } of deepen(problem, members, 1, noKnowledge())) if (found) return found[0];
  return undefined;
}

/** Its name, if there is one. `searched` is the watch of the search that went before. */
export async function singlePinFault(
  plain: Circuit,
  given: Device,
  settings: Settings,
  searched: Watch,
): Promise<string | undefined> {
  if (plain.size > MOST_NETS) return undefined;
  const watch = searched.reason === "timeout" ? new Watch({ timeout: LAST_CHANCE_SECONDS }) : searched;
  try {
    watch.check();
    const circuit = withPins(plain);
    const device = deviceWith(given, { nets: given.nets.map((net) => circuit.pins.measured[net]) });
    const model = modelOf(settings);
    const member = await singlePin(circuit, device, model, watch);
    return member === undefined ? undefined : circuit.gateNames[model.gateOf(member)] + model.faultOf(member).suffix;
  } catch (error) {
    stopReason(error);
    return undefined;
  }
}
