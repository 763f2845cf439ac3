/** Where only gates may fail: a single input or pin that would explain a device which no single gate does. */
import { type Circuit, gatesOf } from "../circuit/circuit.js";
import type { Device } from "../circuit/device.js";
import { isPin, withPins } from "../circuit/sites.js";
import { findSymptoms } from "../circuit/symptoms.js";
import { openContext } from "../sat/backend.js";
import { stopReason, Watch } from "../support/watch.js";
import { noKnowledge } from "./answer/knowledge.js";
import { deepen } from "./by-simulation/deepening.js";
import { modelOf } from "./fault-models/table.js";
import type { Settings } from "./question/options.js";
import { createProblem, type Problem, tellingRows } from "./question/problem.js";

/** After a time-out, which is promised within a second. */
const LAST_CHANCE_SECONDS = 0.25;
/** Inserting the sites cannot be stopped, and takes a fifth of a second at this size. */
const MOST_NETS = 200_000;

async function singleAmong(problem: Problem, members: readonly number[]): Promise<number | undefined> {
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
    const device = { ...given, nets: given.nets.map((net) => circuit.pins.measured[net]) };
    const model = modelOf(settings);
    const symptoms = await findSymptoms(circuit, device, watch);
    const problem = createProblem(
      { circuit, device, rows: tellingRows(symptoms, device, model), observed: symptoms.observed, healthy: [], model },
      await openContext(undefined, watch),
    );
    const sites = gatesOf(circuit).filter((site) => problem.suspect[site] && isPin(circuit, site));
    const member = await singleAmong(
      problem,
      sites.flatMap((site) => model.membersOf(site)),
    );
    return member === undefined ? undefined : circuit.gateNames[model.gateOf(member)] + model.faultOf(member).suffix;
  } catch (error) {
    stopReason(error);
    return undefined;
  }
}
