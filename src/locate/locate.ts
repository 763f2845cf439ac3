import type { Circuit, SequentialCircuit } from "../circuit/circuit.js";
import { withMemory } from "../circuit/memory.js";
import { withStatements } from "../circuit/statements.js";
import { unitNames } from "../circuit/units.js";
import { scheduled } from "../diagnosis/pool.js";
import { circuitUnder, type DiagnoseOptions } from "../diagnosis/question/options.js";
import type { Layout } from "../layout/layout.js";
import { Spots } from "../layout/spots.js";
import { InputError } from "../support/errors.js";
import { type Status, stopReason, Watch } from "../support/watch.js";
import { plural } from "../support/words.js";
import { type Device, deviceWith, observedNets, unmeasuredOutputs } from "../tester/device.js";
import { devicesFor } from "../tester/match-devices.js";
import { droppedLines, failsUnseen } from "../text/dropped.js";
import { ChipLocator } from "./chip.js";
import { healthyIn } from "./places.js";
import type { Account, DefectCandidate, Listed, LocateResult, Locator } from "./result.js";
import { onStatements } from "./statements/account.js";

export interface LocateOptions extends Pick<DiagnoseOptions, "sequential" | "initial"> {
  /** For Verilog source, as it was read: `statements` by default, or `gates`. */
  readonly sites?: DiagnoseOptions["sites"];
  /** The only pairs of nets that can be bridged. By default any two can. */
  readonly neighbours?: readonly (readonly [string, string])[];
  /** Its couplings are neighbours too, and it gives each candidate its place. */
  readonly layout?: Layout;
  /** Worker threads for many devices. The default is 1, which is this thread. */
  readonly jobs?: number;
  /** @internal Whether the default is a thread for each core, where that pays. */
  readonly isEager?: boolean;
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

/** @internal */
export const DEFAULT_LIMIT = 100;
const UNCUT = { omitted: 0, chanceBridges: false };
/** After a time-out, which is promised within a second. */
const LAST_CHANCE_SECONDS = 0.4;

/** Rows without a state between them are a trace too. */
function statementLocator(design: Circuit, good: readonly string[]): Locator {
  const circuit = withStatements(withMemory(design), true) as SequentialCircuit;
  const places = { circuit, healthy: healthyIn(circuit, good) };
  return { circuit, accounts: (...args) => onStatements(places, ...args) };
}

/** @internal One device, with its candidates as the circuit numbers them. */
export async function examine(
  locator: Locator,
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
    for await (account of locator.accounts(device, limit, watch, longer));
  } catch (error) {
    status = stopReason(error);
  }
  const { defects, failures, unexplained, lowerBound, isCounted } = account;
  const stop = `The search ${status === "timeout" ? "timed out" : "was interrupted"}: this is the best that it had.`;
  const notes = [...(status === "complete" ? [] : [stop]), ...account.notes];
  const unmeasured = failures === 0 ? unmeasuredOutputs(locator.circuit, observedNets(locator.circuit, device)) : 0;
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

/** @internal */
export function locatorFor(circuit: Circuit, { neighbours, healthy }: LocateOptions): Locator {
  if (neighbours && circuit.design?.isMarked)
    throw new InputError("--neighbours and --layout are for bridges, which statements do not have");
  return circuit.design?.isMarked
    ? statementLocator(circuit, healthy ?? [])
    : new ChipLocator(circuit.pins?.plain ?? circuit, neighbours ?? undefined, healthy ?? []);
}

/** @internal Those of both options. */
export const neighboursIn = ({ neighbours, layout }: LocateOptions): LocateOptions["neighbours"] =>
  layout?.neighbours ? [...(neighbours ?? []), ...layout.neighbours] : (neighbours ?? undefined);

/** @internal Gives each candidate its place on the die, if that is known. */
export function placer(circuit: Circuit, { layout }: LocateOptions): (result: LocateResult) => LocateResult {
  if (!layout?.die) return (result) => result;
  const spots = new Spots(circuit.pins?.plain ?? circuit, layout.die);
  const placed = (one: DefectCandidate, at = spots.of(one)): DefectCandidate => ({ ...one, ...(at && { at }) });
  return (result) => ({
    ...result,
    defects: result.defects.map((defect) => ({ ...defect, candidates: defect.candidates.map((one) => placed(one)) })),
  });
}

/** What is physically wrong with each device: the fewest defects, each with its likeliest behaviours. */
export async function* locate(
  netlist: Circuit,
  given: Iterable<Device>,
  options: LocateOptions = {},
): AsyncGenerator<LocateResult> {
  const circuit = circuitUnder(netlist, options);
  const { healthy, limit, timeout, signal, onProgress, isEager } = options;
  const settings = { healthy, limit, timeout, neighbours: neighboursIn(options) };
  const [locator, placed] = [locatorFor(circuit, settings), placer(circuit, options)];
  const devices = devicesFor(locator.circuit, given);
  const schedule = { jobs: options.jobs ?? (isEager ? undefined : 1), signal, onProgress };
  const results = scheduled<LocateResult, LocateResult>(
    circuit.design?.isMarked ? circuit : locator.circuit,
    devices,
    schedule,
    {
      worker: "locating",
      settings,
      here: async (index) => (await examine(locator, devices[index], options, index))[0],
      fromReply: (result) => result,
    },
  );
  for await (const result of results) yield placed(result);
}
