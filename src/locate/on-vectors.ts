/** `locate` on vectors, by simulating defects. */

import type { Circuit } from "../circuit/circuit.js";
import { STEM } from "../circuit/pins.js";
import { findSymptoms } from "../simulation/symptoms.js";
import { vectorsToSearch } from "../simulation/wide/simulator.js";
import { range } from "../support/collections.js";
import { Stopped, stopReason, type Watch } from "../support/watch.js";
import { listed, printable } from "../support/words.js";
import type { Device } from "../tester/device.js";
import { Aggressors } from "./bridges.js";
import { brokenChains } from "./chains.js";
import { defectName } from "./defect.js";
import { DefectSimulator, helps } from "./defect-simulator.js";
import type { Wishes } from "./outsiders.js";
import type { Places } from "./places.js";
import type { Account } from "./result.js";
import { DefectSearch, type DefectSet, leaderOf } from "./search.js";
import { Totals } from "./totals.js";

const MOST_VECTORS = 2048;
/** So many constant cells at the far end of a chain are reason to look at it before the logic. */
const TELLING_CELLS = 2;
/** For each defect. */
const MOST_VICTIMS = 4;

/** What is searched: a device, or the part of one that its failures concern. */
export interface Subject {
  readonly places: Places;
  readonly device: Device;
  /** Marks the nets that are in no bridge, as `controlNets` does. */
  readonly controls: Uint8Array;
  /** The measurements on which a lower bound may rest, if not all. */
  readonly bounding?: () => Device;
  /** For the scan chains. */
  readonly whole: { readonly circuit: Circuit; readonly device: Device };
  /** Told what the likeliest sites would need of a net that they are bridged to. */
  readonly onVictims?: (victims: Wishes[], isSettled: boolean) => void;
}

/** All the device's rows in batches that fit a simulator. The first is half failing vectors, if there are so many. */
async function batchesOf(circuit: Circuit, device: Device, watch: Watch): Promise<number[][]> {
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
  { circuit, device }: Subject["whole"],
  watch: Watch,
  longer: Watch,
): Promise<Account | undefined> {
  const plain = await brokenChains(circuit, device, TELLING_CELLS, longer);
  if (plain?.unexplained === 0 && plain.defects[0].listed[0][0].tpsf === 0) return plain;
  const isDone = await search.findFirst(longer);
  const chains =
    isDone && !device.scan?.shiftFailures.length ? undefined : await brokenChains(circuit, device, 0, watch);
  if (chains) return chains;
  if (!isDone) await search.findOthers(watch);
  await search.preferStuckPins(watch);
  return undefined;
}

/** Each beside the other defects. */
function wishesOf(simulator: DefectSimulator, { rankings }: DefectSet, rows: readonly number[]): Wishes[] {
  const [{ pins }, leaders] = [simulator.circuit, rankings.map(leaderOf)];
  const vectorOf = new Map(rows.map((row, i) => [simulator.wide.laneOf(i), row]));
  return rankings.flatMap(({ fits }, i) => {
    simulator.remove(...simulator.defects);
    simulator.add(...leaders.toSpliced(i, 1));
    const stems = fits.flatMap(({ defect }) =>
      pins.readerOf[defect.site] === STEM && !simulator.isTaken(defect.site) ? defect.site : [],
    );
    return [...new Set(stems)].slice(0, MOST_VICTIMS).map((site) => {
      const wishes: Wishes = { net: pins.netOf[site], helpful: [[], []], harmful: [[], []] };
      for (const change of simulator.changesAt(site))
        wishes[helps(change) ? "helpful" : "harmful"][change.value].push(vectorOf.get(change.lane) as number);
      return wishes;
    });
  });
}

/** After a stop it still counts what it has found, for as long as it may. */
export async function* onVectors(
  subject: Subject,
  limit: number,
  watch: Watch,
  longer: Watch,
): AsyncGenerator<Account> {
  const { places, device, whole } = subject;
  const { circuit } = places;
  const [first, ...others] = await batchesOf(circuit, device, longer);
  using simulator = new DefectSimulator(circuit, device, first);
  const aggressors = new Aggressors(simulator, places, subject.controls);
  const search = new DefectSearch({ simulator, places, aggressors, limit }, device, subject.bounding);
  const ending = await runSearch(search, whole, watch, longer).catch(stopReason);
  if (typeof ending === "object") return yield ending;
  const { best } = search;
  const totals = new Totals(places, simulator, best, limit, first.length);
  try {
    await totals.recount(longer);
    for (const rows of others) {
      await longer.pause();
      using next = new DefectSimulator(circuit, device, rows);
      await totals.add(next, rows.length, longer);
    }
  } finally {
    const account = totals.account(device.vectors, whole.device.scan?.shiftFailures.length ?? 0, search.lowerBound);
    const bridges = others.length > 0 ? [] : search.passedOver.map((bridge) => printable(defectName(circuit, bridge)));
    const note = `Fewer defects would fit with ${bridges.length > 1 ? "bridges" : "a bridge"} such as ${listed(bridges)}. A layout tells whether those nets touch.`;
    yield { ...account, notes: [...account.notes, ...(bridges.length > 0 ? [note] : [])] };
  }
  if (ending) throw new Stopped(ending);
  const isSettled = best.misses + best.extras === 0 && best.rankings.every((one) => leaderOf(one).kind === "stuck-at");
  subject.onVictims?.(isSettled && !places.neighbours ? [] : wishesOf(simulator, best, first), isSettled);
}
