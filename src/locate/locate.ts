import type { Circuit, SequentialCircuit } from "../circuit/circuit.js";
import { withMemory } from "../circuit/memory.js";
import { withPins } from "../circuit/pins.js";
import { withStatements } from "../circuit/statements.js";
import { unitNames } from "../circuit/units.js";
import { circuitUnder, type DiagnoseOptions } from "../diagnosis/question/options.js";
import { findSymptoms } from "../simulation/symptoms.js";
import { vectorsToSearch } from "../simulation/wide/simulator.js";
import { range } from "../support/collections.js";
import { InputError } from "../support/errors.js";
import { type Status, Stopped, stopReason, Watch } from "../support/watch.js";
import { plural } from "../support/words.js";
import { type Device, deviceWith, observedNets, unmeasuredOutputs } from "../tester/device.js";
import { devicesFor } from "../tester/match-devices.js";
import { droppedLines, failsUnseen } from "../text/dropped.js";
import { Aggressors } from "./bridges.js";
import { brokenChains } from "./chains.js";
import { controlNets } from "./controls.js";
import { DefectSimulator } from "./defect-simulator.js";
import { healthyIn, type Places, placesIn } from "./places.js";
import type { Account, Listed, LocateResult } from "./result.js";
import { DefectSearch } from "./search.js";
import { onStatements } from "./statements/account.js";
import { Totals } from "./totals.js";
import { onTrace } from "./traces/account.js";

export interface LocateOptions extends Pick<DiagnoseOptions, "sequential" | "initial"> {
  /** For Verilog source, as it was read: `statements` by default, or `gates`. */
  readonly sites?: DiagnoseOptions["sites"];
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
const UNCUT = { omitted: 0, chanceBridges: false };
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
): Promise<Account | undefined> {
  const plain = await brokenChains(circuit, device, TELLING_CELLS, longer);
  if (plain?.unexplained === 0 && plain.defects[0].listed[0][0].tpsf === 0) return plain;
  const isDone = await search.findFirst(longer);
  if (isDone && !device.scan?.shiftFailures.length) return undefined;
  const chains = await brokenChains(circuit, device, 0, watch);
  if (!chains && !isDone) await search.findOthers(watch);
  return chains;
}

/** By simulating defects on vectors. After a stop it still counts what it has found, for as long as it may. */
async function* bySimulation(
  places: Places,
  device: Device,
  limit: number,
  watch: Watch,
  longer: Watch,
): AsyncGenerator<Account> {
  const { circuit } = places;
  const [first, ...others] = await batchesOf(places, device, longer);
  using simulator = new DefectSimulator(circuit, device, first);
  const aggressors = new Aggressors(simulator, places, controlNets(circuit.pins.plain, device.scan?.controls));
  const search = new DefectSearch({ simulator, places, aggressors, limit }, device);
  const ending = await runSearch(search, circuit, device, watch, longer).catch(stopReason);
  if (typeof ending === "object") return yield ending;
  const totals = new Totals(places, simulator, search.best, limit, first.length);
  try {
    await totals.recount(longer);
    for (const rows of others) {
      await longer.pause();
      using next = new DefectSimulator(circuit, device, rows);
      await totals.add(next, rows.length, longer);
    }
  } finally {
    yield totals.account(device.vectors, device.scan?.shiftFailures.length ?? 0, search.lowerBound);
  }
  if (ending) throw new Stopped(ending);
}

/** @internal One way of locating, on the circuit that it needs. */
export interface Locator {
  readonly circuit: Circuit;
  accounts(device: Device, limit: number, watch: Watch, longer: Watch): AsyncIterable<Account>;
}

/** @internal */
export const defectLocator = (places: Places): Locator => ({
  circuit: places.circuit,
  accounts: (...args) => (places.circuit.memory ? onTrace : bySimulation)(places, ...args),
});

/** Rows without a state between them are a trace too. */
function statementLocator(design: Circuit, good: readonly string[]): Locator {
  const circuit = withStatements(withMemory(design), true) as SequentialCircuit;
  const places = { circuit, healthy: healthyIn(circuit, good) };
  return { circuit, accounts: (...args) => onStatements(places, ...args) };
}

/** @internal One device, with its candidates as the circuit numbers them. */
export async function examine(
  { circuit, accounts }: Locator,
  device: Device,
  options: LocateOptions,
  index = 0,
): Promise<[LocateResult, Listed[]]> {
  const { timeout, signal, onProgress, grace = LAST_CHANCE_SECONDS } = options;
  const limit = (options.limit ?? DEFAULT_LIMIT) || Infinity;
  const onPause = (): void => onProgress?.(index);
  const watch = new Watch({ timeout, signal, onPause });
  const longer = new Watch({ timeout: timeout && timeout + grace, signal, onPause });
  const shifted = device.scan?.shiftFailures.length ?? 0;
  let account: Account = {
    defects: [],
    failures: shifted,
    unexplained: shifted,
    lowerBound: 0,
    notes: [],
    isCounted: false,
  };
  let status: Status = "complete";
  try {
    await (longer.due ? longer.pause() : longer.check());
    for await (account of accounts(device, limit, watch, longer));
  } catch (error) {
    status = stopReason(error);
  }
  const { defects, failures, unexplained, lowerBound, isCounted } = account;
  const stop = `The search ${status === "timeout" ? "timed out" : "was interrupted"}: this is the best that it had.`;
  const notes = [...(status === "complete" ? [] : [stop]), ...account.notes];
  const unmeasured = failures === 0 ? unmeasuredOutputs(circuit, observedNets(circuit, device)) : 0;
  if (unmeasured > 0) notes.push(`${plural(unmeasured, "output was", "outputs were")} never measured.`);
  if (unexplained === 0 && defects.length > 0 && defects.length < lowerBound)
    notes.push(
      `That invents failures too. To reproduce the measurements exactly takes at least ${lowerBound} defects.`,
    );
  const located = defects.map(({ listed, ...more }) => ({ candidates: listed.map(([one]) => one), ...UNCUT, ...more }));
  const dropped = device.dropped?.filter(({ kind }) => kind !== "shift failures") ?? [];
  if (failures > 0 || defects.length > 0) notes.push(...droppedLines(dropped));
  const least =
    isCounted && unexplained === 0 && defects.length <= lowerBound && (failures > 0 || !failsUnseen(dropped));
  const seconds = Number(watch.seconds.toFixed(6));
  const result = {
    device: device.name,
    status,
    unexplained,
    defects: located,
    failures,
    lowerBound,
    least,
    ...(dropped.length > 0 && { dropped }),
    seconds,
    notes,
  };
  return [result, defects.flatMap(({ listed }) => listed)];
}

/** @internal For a device that has the design's own numbers. If the design has no memory, its registers are inputs. */
export async function locateStatements(
  design: Circuit,
  device: Device,
  healthy: readonly number[],
  options: LocateOptions,
): Promise<LocateResult> {
  const numbered = Array.from(device.nets, (net) => [` ${net}]`, net] as const);
  const plain = { ...design, flipFlops: [], netByName: new Map([...numbered, ...design.netByName]) };
  const locator = statementLocator(
    plain,
    healthy.map((gate) => unitNames(design)[gate]),
  );
  const nets = Int32Array.from(numbered, ([key]) => locator.circuit.netByName.get(key) as number);
  return (await examine(locator, deviceWith(device, { nets }), options))[0];
}

/** What is physically wrong with each device: the fewest defects, each with its likeliest behaviours. */
export async function* locate(
  netlist: Circuit,
  devices: Iterable<Device>,
  options: LocateOptions = {},
): AsyncGenerator<LocateResult> {
  const circuit = circuitUnder(netlist, options);
  const [neighbours, healthy] = [options.neighbours ?? undefined, options.healthy ?? []];
  if (neighbours && circuit.design?.isMarked)
    throw new InputError("--neighbours is for bridges, which statements do not have");
  const locator = circuit.design?.isMarked
    ? statementLocator(circuit, healthy)
    : defectLocator(placesIn(withPins(circuit), neighbours, healthy));
  for (const [index, device] of devicesFor(locator.circuit, devices).entries())
    yield (await examine(locator, device, options, index))[0];
}
