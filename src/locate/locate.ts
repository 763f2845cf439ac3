import type { Circuit } from "../circuit/circuit.js";
import { withPins } from "../circuit/pins.js";
import type { DiagnoseOptions } from "../diagnosis/question/options.js";
import { circuitUnder } from "../diagnosis/question/options.js";
import { findSymptoms } from "../simulation/symptoms.js";
import { vectorsToSearch } from "../simulation/wide/simulator.js";
import { range } from "../support/collections.js";
import { type Status, stopReason, Watch } from "../support/watch.js";
import { type Device, isEverKnown } from "../tester/device.js";
import { devicesFor } from "../tester/match-devices.js";
import { Aggressors } from "./bridges.js";
import type { BrokenChains } from "./chains.js";
import { brokenChains } from "./chains.js";
import { DefectSimulator } from "./defect-simulator.js";
import type { Traced } from "./over-time.js";
import { locateOverTime } from "./over-time.js";
import { type Places, placesIn } from "./places.js";
import { type Finding, type LocateResult, resultOf } from "./result.js";
import { DefectSearch } from "./search.js";
import { Totals } from "./totals.js";

export interface LocateOptions extends Pick<DiagnoseOptions, "sequential" | "initial"> {
  /** The only pairs of nets that can be bridged. By default any two can. */
  readonly neighbours?: readonly (readonly [string, string])[];
  /** Gates, inputs and pins that are known to be good. */
  readonly healthy?: readonly string[];
  /** About the most candidates for a defect: 100 by default, and 0 for no limit. */
  readonly limit?: number;
  /** Seconds for each device. */
  readonly timeout?: number;
  readonly signal?: AbortSignal;
  /** @internal */
  readonly onProgress?: (index: number) => void;
  /** @internal How much longer the first defect may take. */
  readonly grace?: number;
}

const DEFAULT_LIMIT = 100;
const MOST_VECTORS = 2048;
/** So many constant cells at the far end of a chain are reason to look at it before the logic. */
const TELLING_CELLS = 2;
/** After a time-out, which is promised within a second. */
const LAST_CHANCE_SECONDS = 0.4;

/** All the device's rows in batches that fit a simulator. The first is half failing vectors, if there are so many. */
async function batchesOf({ circuit }: Places, device: Device, watch: Watch): Promise<number[][]> {
  const most = vectorsToSearch(circuit, MOST_VECTORS);
  const all = range(0, device.vectors);
  if (device.vectors <= most) return [all];
  const { failing } = await findSymptoms(circuit, device, watch);
  const step = Math.ceil((2 * failing.length) / most);
  const order = [...new Set([...failing.filter((_, i) => i % step === 0), ...all])];
  return range(0, Math.ceil(order.length / most)).map((batch) => order.slice(batch * most, (batch + 1) * most));
}

/** A broken chain looks like a crowd of defects in the logic, so it is ruled out first. The first defect gets `longer`. */
async function runSearch(
  search: DefectSearch,
  circuit: Circuit,
  device: Device,
  watch: Watch,
  longer: Watch,
): Promise<BrokenChains | undefined> {
  const plain = await brokenChains(circuit, device, TELLING_CELLS, longer);
  if (plain && plain.misses + plain.extras === 0) return plain;
  const isDone = await search.findFirst(longer);
  if (isDone && !device.scan?.shiftFailures.length) return undefined;
  const chains = await brokenChains(circuit, device, 0, watch);
  if (!chains && !isDone) await search.findOthers(watch);
  return chains;
}

/** @internal One device, with the defects as the circuit numbers them. */
export async function examine(places: Places, device: Device, options: LocateOptions, index = 0): Promise<Finding> {
  const { circuit } = places;
  const { timeout, signal, onProgress, grace = LAST_CHANCE_SECONDS } = options;
  const limit = (options.limit ?? DEFAULT_LIMIT) || Infinity;
  const onPause = (): void => onProgress?.(index);
  const watch = new Watch({ timeout, signal, onPause });
  const longer = new Watch({ timeout: timeout && timeout + grace, signal, onPause });
  let status: Status = "complete";
  let [totals, lowerBound]: [Totals | undefined, number] = [undefined, 0];
  const traced: Traced | undefined = circuit.memory && { failures: 0, isFaulty: false, defects: [] };
  let chains: BrokenChains | undefined;
  try {
    await (longer.due ? longer.pause() : longer.check());
    if (traced) await locateOverTime(places, device, traced, watch);
    const [first, ...others] = traced ? [] : await batchesOf(places, device, longer);
    if (first) {
      using simulator = new DefectSimulator(circuit, device, first);
      const search = new DefectSearch(
        { simulator, places, aggressors: new Aggressors(simulator, places), limit },
        device,
      );
      try {
        chains = await runSearch(search, circuit, device, watch, longer);
      } catch (error) {
        status = stopReason(error);
      }
      [totals, lowerBound] = [new Totals(places, simulator, search.best, first.length), search.lowerBound];
    }
    for (const rows of chains ? [] : others) {
      await longer.pause();
      using simulator = new DefectSimulator(circuit, device, rows);
      totals?.add(simulator, rows.length);
    }
  } catch (error) {
    status = stopReason(error);
  }
  const measured = new Set(
    (traced ?? totals)?.failures === 0
      ? device.nets.filter((_, column) => isEverKnown(device, column))
      : circuit.outputs,
  );
  const outputs = circuit.outputs.filter((net) => net >= circuit.inputCount);
  const unmeasured = outputs.filter((net) => !measured.has(net)).length;
  return { device, status, totals, chains, traced, lowerBound, limit, unmeasured, seconds: watch.seconds };
}

/** What is physically wrong with each device: the fewest defects, each with its likeliest behaviours. */
export async function* locate(
  netlist: Circuit,
  devices: Iterable<Device>,
  options: LocateOptions = {},
): AsyncGenerator<LocateResult> {
  const circuit = withPins(circuitUnder(netlist, options));
  const places = placesIn(circuit, options.neighbours ?? undefined, options.healthy ?? undefined);
  for (const [index, device] of devicesFor(circuit, devices).entries())
    yield resultOf(places, await examine(places, device, options, index));
}
