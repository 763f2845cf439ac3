import type { Circuit } from "../circuit/circuit.js";
import { siteNamed } from "../circuit/pins.js";
import { recurringSuspects } from "../locate/recurring.js";
import type { DefectCandidate, LocateResult } from "../locate/result.js";
import type { LotSection } from "../report/lot.js";
import { addTo } from "../support/collections.js";
import { listed } from "../support/words.js";

/** A branch belongs to the gate that it enters, and a bridge to none. */
function typeOf({ netByName, gateTypes }: Circuit, { kind, name, nets, cell, source }: DefectCandidate): string {
  if (source || kind === "bridge" || kind === "chain") return kind;
  const { reader = nets[0] } = siteNamed(name, nets[0]);
  return cell?.split(" pin ")[0] ?? (gateTypes[netByName.get(reader) ?? -1] || "port or flip-flop");
}

export function lotSectionOf(
  circuit: Circuit,
  all: readonly LocateResult[],
  devices: number,
  isDetailed: boolean,
): LotSection {
  const results = all.filter(({ failures, least }) => failures > 0 || !least);
  const byType = new Map<string, string[]>();
  for (const { device, defects } of results) {
    const firsts = defects.flatMap(({ candidates }) => candidates.filter(({ rank }) => rank === 1));
    for (const type of new Set(firsts.map((one) => typeOf(circuit.pins?.plain ?? circuit, one))))
      addTo(byType, type, device);
  }
  return {
    devices,
    results,
    isDetailed,
    suspects: recurringSuspects(results).map((one) => ({ label: listed(one.nets, 2), devices: one.devices })),
    types: Array.from(byType, ([label, names]) => ({ label, devices: names })).sort(
      (a, b) => b.devices.length - a.devices.length,
    ),
  };
}
