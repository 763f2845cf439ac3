/** What a statement gave where it first went wrong, and the small edits that this suggests. */

import type { Circuit, Unit } from "../../circuit/circuit.js";
import { bitOfMark, type Occurrence, occurrenceAt } from "../../circuit/statements.js";
import { indexAt } from "../../formats/netlists/verilog/syntax.js";
import type { LaneFault } from "../../simulation/fault.js";
import { ascending, range } from "../../support/collections.js";
import type { DefectCandidate } from "../result.js";
import type { Patcher } from "./patcher.js";
import type { Replay } from "./replay.js";

export interface Misstep {
  readonly row: number;
  readonly occurrence: Occurrence;
  /** The lowest bit first. One that nothing reads is a hole. Both are empty if the value has no name. */
  readonly gave: readonly number[];
  readonly needed: readonly number[];
}

export interface Edit {
  readonly unit: Unit;
  readonly faults: readonly LaneFault[];
  /** To describe it. */
  readonly bits: number;
}

const MOST_SHOWN_BITS = 64;

/** By bit. A block without a clock that lacks an assignment shows that in its variable. */
function netsShowing(circuit: Circuit, unit: Unit, occurrence: Occurrence): number[] {
  const { site, path, isRegister } = occurrence;
  const nets: number[] = [];
  if (site.variable === undefined || isRegister) {
    for (const gate of unit.gates)
      if (occurrenceAt(circuit, gate) === occurrence) nets[bitOfMark(circuit, gate)] = gate;
    return nets;
  }
  const name = path ? `${path}.${site.variable}` : site.variable;
  const bus = circuit.declaredBuses?.get(name);
  const names = bus ? range(0, Math.abs(bus[0] - bus[1]) + 1).map((i) => `${name}[${indexAt(bus, i)}]`) : [name];
  for (const [i, text] of names.entries())
    if (circuit.netByName.has(text)) nets[i] = circuit.netByName.get(text) as number;
  return nets;
}

/** Nothing if the unit never misbehaves in this patch. */
export function firstMisstep(replay: Replay, patcher: Patcher, unit: Unit): Misstep | undefined {
  const own = new Set(unit.gates);
  const flipsIn = (row: number): number[] =>
    [...(patcher.patch.get(row)?.keys() ?? [])].filter((gate) => own.has(gate));
  const row = [...patcher.patch.keys()].sort(ascending).find((some) => flipsIn(some).length > 0);
  if (row === undefined) return undefined;
  const { circuit } = replay.trace;
  const occurrence = occurrenceAt(circuit, flipsIn(row).sort(ascending)[0]) as Occurrence;
  const [nets, act] = [netsShowing(circuit, unit, occurrence), [...(patcher.patch.get(row) ?? [])]];
  patcher.stateAt(row);
  const [gave, needed] = [act.filter(([gate]) => !own.has(gate)), act].map((flips) => {
    replay.apply(row, new Map(flips));
    return nets.map((net) => replay.simulator.valueOf(net));
  });
  return { row, occurrence, gave, needed };
}

/** As Verilog writes it. */
function literalOf(bits: readonly number[]): string {
  const digits = Array.from(bits, (bit) => bit ?? "x")
    .reverse()
    .join("");
  if (digits.length === 1 || digits.includes("x")) return `${digits.length}'b${digits}`;
  const value = BigInt(`0b${digits}`);
  return digits.length > 8 ? `${digits.length}'h${value.toString(16)}` : `${digits.length}'d${value}`;
}

/** Of a wide value, only the part in which the first bit differs. */
export function valuesOf({ gave, needed, occurrence }: Misstep): Pick<DefectCandidate, "gave" | "needed" | "bits"> {
  const differs = gave.findIndex((bit, i) => bit !== needed[i]);
  if (differs < 0 || occurrence.isIndirect) return {};
  const low = differs - (differs % MOST_SHOWN_BITS);
  const high = Math.min(gave.length, low + MOST_SHOWN_BITS);
  const values = { gave: literalOf(gave.slice(low, high)), needed: literalOf(needed.slice(low, high)) };
  return gave.length > MOST_SHOWN_BITS ? { bits: `${high - 1}:${low}`, ...values } : values;
}

/** A negation, a constant, or what the first misstep needed, made for good. */
export function editsOf(circuit: Circuit, unit: Unit, misstep?: Misstep): Edit[] {
  if (unit.type === "missing") return [];
  const edit = (bits: number, gives: (bit: number) => LaneFault["gives"] | undefined): Edit => ({
    unit,
    bits,
    faults: unit.gates.flatMap((gate) => {
      const given = gives(bitOfMark(circuit, gate));
      return given ? { gate, gives: given } : [];
    }),
  });
  const plain = [edit(1, () => [1, 0]), edit(2, () => [0, 0]), edit(2, () => [1, 1])];
  if (!misstep || misstep.gave.length < 2) return plain;
  const { gave, needed } = misstep;
  const fixed = (bit: number): LaneFault["gives"] | undefined =>
    bit in needed ? [needed[bit], needed[bit]] : undefined;
  return [
    ...plain,
    edit(3, fixed),
    edit(4, (bit) => (gave[bit] === needed[bit] ? undefined : fixed(bit))),
    edit(4, (bit) => (gave[bit] === needed[bit] ? undefined : [1, 0])),
  ];
}
