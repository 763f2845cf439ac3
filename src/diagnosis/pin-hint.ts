/** Where only gates may fail: a single input or pin that would explain a device which no single gate does. */

import { type Circuit, faninCone, gatesOf, UNKNOWN } from "../circuit/circuit.js";
import { isPin, withPins } from "../circuit/pins.js";
import { LANES, laneMask, simulate } from "../simulation/simulate.js";
import { range } from "../support/collections.js";
import { stopReason, Watch } from "../support/watch.js";
import { type Device, deviceWith, type Symptoms } from "../tester/device.js";
import { modelOf } from "./fault-models/table.js";
import { openProblem } from "./problem-of.js";
import type { Settings } from "./question/options.js";

/** After a time-out, which is promised within a second. */
const LAST_CHANCE_SECONDS = 0.25;
/** Inserting the sites cannot be stopped, and takes a fifth of a second at this size. */
const MOST_NETS = 200_000;

/** False only if inverting no one input gives the row's measurements. */
function someInputMayExplain(
  circuit: Circuit,
  { nets, values }: Device,
  row: number,
  wrong: readonly number[],
): boolean {
  const cells = values.subarray(row * nets.length, (row + 1) * nets.length);
  const state = new Int32Array(circuit.size);
  const given = range(0, nets.length).filter(
    (column) => nets[column] < circuit.inputCount && cells[column] !== UNKNOWN,
  );
  if (given.length < circuit.inputCount) return true;
  const cones = [wrong[0], wrong[wrong.length - 1]].map((net) => faninCone(circuit, [net]));
  const inputs = range(0, circuit.inputCount).filter((net) => cones[0][net] && cones[1][net]);
  for (let first = 0; first < inputs.length; first += LANES) {
    for (const column of given) state[nets[column]] = -cells[column];
    for (const [lane, net] of inputs.slice(first, first + LANES).entries()) state[net] ^= 1 << lane;
    simulate(circuit, state);
    let agreeing = laneMask(inputs.length - first);
    for (let column = 0; column < nets.length; column++)
      if (nets[column] >= circuit.inputCount && cells[column] !== UNKNOWN)
        agreeing &= state[nets[column]] ^ (cells[column] - 1);
    if (agreeing !== 0) return true;
  }
  return false;
}

/**
 * Most devices need no search with pins. A free gate can do all that a branch to it can, and a branch to a port or a
 * flip-flop makes one net wrong, which leaves the inputs.
 */
function isWorthSearching(circuit: Circuit, device: Device, settings: Settings, { failing, wrong }: Symptoms): boolean {
  if (circuit.size > MOST_NETS) return false;
  if (modelOf(settings).fixed || circuit.memory || settings.healthy.length > 0 || wrong.size === 1) return true;
  return someInputMayExplain(circuit, device, failing[0], [...wrong.keys()]);
}

/** Its name, if there is one. `searched` is the watch of the search that went before. */
export async function singlePinFault(
  plain: Circuit,
  given: Device,
  settings: Settings,
  symptoms: Symptoms,
  searched: Watch,
): Promise<string | undefined> {
  if (!isWorthSearching(plain, given, settings, symptoms)) return undefined;
  const watch = searched.reason === "timeout" ? new Watch({ timeout: LAST_CHANCE_SECONDS }) : searched;
  try {
    watch.check();
    const circuit = withPins(plain);
    const device = deviceWith(given, { nets: given.nets.map((net) => circuit.pins.measured[net]) });
    const model = modelOf(settings);
    const healthy = gatesOf(circuit).filter((site) => !isPin(circuit, site));
    const member = await (
      await openProblem(circuit, device, { faultModel: settings.faultModel, healthy }, watch)
    ).someSingle();
    return member === undefined ? undefined : circuit.gateNames[model.gateOf(member)] + model.faultOf(member).suffix;
  } catch (error) {
    stopReason(error);
    return undefined;
  }
}
