/** A circuit that was made from Verilog source: its suspects are the gates that pass on what each statement gives. */

import { groupBy, range } from "../support/collections.js";
import { type Circuit, type ModuleInstance, marking, type Unit } from "./circuit.js";
import type { Site } from "./site.js";
import { byGate } from "./units.js";

/** A site in one instance and one turn of its loops. Its gates are named by their bits, as in `fifo.v:205:9#2[0]`. */
export interface Occurrence extends ModuleInstance {
  readonly site: Site;
  /** Of the instance, if it is not the top one. */
  readonly path: string;
  /** Whether it stands at the flip-flops of a variable, and not in the source's logic. */
  readonly isRegister: boolean;
  /** Whether its gates carry a value that is only made from the site's. */
  readonly isIndirect: boolean;
}

export const occurrenceAt = ({ instances, design }: Circuit, gate: number): Occurrence | undefined =>
  design?.isMarked ? (instances?.[gate] as Occurrence | undefined) : undefined;

export const siteOf = (circuit: Circuit, { gates }: Unit): Site => (occurrenceAt(circuit, gates[0]) as Occurrence).site;

export const bitOfMark = ({ gateNames }: Circuit, gate: number): number =>
  Number(gateNames[gate].slice(gateNames[gate].lastIndexOf("[") + 1, -1));

/** A unit for each site, and no other suspect. One for a missing assignment explains nearly anything, so it must be asked for. */
export function withStatements(circuit: Circuit, missing: boolean): Circuit {
  const sites = groupBy(range(circuit.inputCount, circuit.size), (gate) => occurrenceAt(circuit, gate)?.site);
  const units = [...sites].flatMap(([site, gates]) =>
    site && (missing || site.kind !== "missing") ? { name: site.name, type: site.kind, gates } : [],
  );
  return {
    ...circuit,
    units: byGate(units),
    isGate: marking(
      circuit,
      units.flatMap(({ gates }) => gates),
    ),
  };
}
