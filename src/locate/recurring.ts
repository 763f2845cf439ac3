/** The suspects that many devices share, which is how a systematic defect shows. */
import { addTo } from "../support/collections.js";
import type { LocateResult } from "./result.js";

export interface RecurringSuspect {
  /** Nets that are suspect on the same devices stand together. */
  readonly nets: string[];
  readonly devices: string[];
  /** The candidates on those nets, the most frequent first. */
  readonly candidates: string[];
}

/** A candidate counts if it is at least this likely, beside its defect's best. */
const LEAST_ODDS = 0.05;

/** The nets that are among the likely candidates of two devices or more, the most frequent first. */
export function recurringSuspects(results: Iterable<LocateResult>): RecurringSuspect[] {
  const byNet = new Map<string, { devices: Set<number>; names: string[] }>();
  const devices: string[] = [];
  for (const { device, defects } of results) {
    for (const { candidates } of defects) {
      for (const { nets, name, source } of candidates.filter(
        ({ score }) => score >= LEAST_ODDS * candidates[0].score,
      )) {
        for (const net of source ? [name] : nets) {
          const entry = byNet.get(net) ?? { devices: new Set(), names: [] };
          byNet.set(net, entry);
          entry.devices.add(devices.length);
          entry.names.push(name);
        }
      }
    }
    devices.push(device);
  }
  const alike = new Map<string, string[]>();
  for (const [net, entry] of byNet) if (entry.devices.size > 1) addTo(alike, [...entry.devices].join(), net);
  return Array.from(alike, ([key, nets]) => {
    const counts = new Map<string, number>();
    for (const net of nets)
      for (const name of byNet.get(net)?.names ?? []) counts.set(name, (counts.get(name) ?? 0) + 1);
    const candidates = [...counts].sort((a, b) => b[1] - a[1]).map(([name]) => name);
    return { nets, devices: key.split(",").map((index) => devices[Number(index)]), candidates };
  }).sort((a, b) => b.devices.length - a.devices.length);
}
