/** Units: gates that fail together and count once, such as those of one package, or of one instance of a module. */

import { addTo, ascending, groupBy } from "../support/collections.js";
import { InputError, type Place } from "../support/errors.js";
import { quoted } from "../support/words.js";
import { type Circuit, gatesOf, type Unit } from "./circuit.js";
import { GateNames } from "./gate-names.js";

export interface UnitRow {
  readonly unit: string;
  /** A gate, or an instance for all its gates. */
  readonly gate: string;
  readonly place: Place;
}

/** What a diagnosis holds for this gate: the gate itself, or the first of its unit. */
export const unitOf = ({ units }: Circuit, gate: number): number => units?.get(gate)?.gates[0] ?? gate;

export const gatesIn = ({ units }: Circuit, gate: number): readonly number[] => units?.get(gate)?.gates ?? [gate];

/** Whether a node shares its Ab atom with others. */
export const isShared = ({ units }: Circuit, net: number): boolean => (units?.get(net)?.gates.length ?? 1) > 1;

/** By node, what a diagnosis calls it. */
export const unitNames = ({ units, gateNames }: Circuit): readonly string[] =>
  units ? gateNames.map((name, gate) => units.get(gate)?.name ?? name) : gateNames;

export const byGate = (units: readonly Unit[]): Map<number, Unit> =>
  new Map(units.flatMap((unit) => unit.gates.map((gate) => [gate, unit])));

/** A unit for each instance, of its own gates. Those of the top module stay alone. */
export function withInstances(circuit: Circuit): Circuit {
  const gates = groupBy(gatesOf(circuit), (gate) => circuit.instances?.[gate]);
  const units = [...gates].flatMap(([instance, own]) => (instance ? { ...instance, gates: own } : []));
  const warnings = units.length > 0 ? [] : [`${circuit.name} has no instances of modules, so each gate is a unit`];
  return { ...circuit, units: byGate(units), warnings: [...circuit.warnings, ...warnings] };
}

export function withUnits(circuit: Circuit, rows: readonly UnitRow[]): Circuit {
  if (circuit.units) throw new InputError("--units and --sites instances exclude each other: choose one");
  const find = new GateNames(circuit);
  const [owners, gates] = [new Map<number, string>(), new Map<string, number[]>()];
  for (const { unit, gate: name, place } of rows) {
    for (const gate of find.gates(name, place)) {
      const other = owners.get(gate);
      if (other === undefined) addTo(gates, unit, gate);
      else if (other !== unit)
        throw new InputError(`${quoted(name)} is in both ${quoted(other)} and ${quoted(unit)}`, place);
      owners.set(gate, unit);
    }
  }
  for (const { unit, place } of rows) {
    const namesake = find.find(unit);
    if (namesake !== undefined && circuit.gateNames[namesake] === unit && !owners.has(namesake))
      throw new InputError(`the unit ${quoted(unit)} has the name of a gate that is in no unit. Rename it`, place);
  }
  const units = Array.from(gates, ([name, own]) => {
    const [type, another] = new Set(own.map((gate) => circuit.gateTypes[gate]));
    return { name, type: another === undefined ? type : "", gates: own.sort(ascending) };
  });
  return { ...circuit, units: byGate(units) };
}
