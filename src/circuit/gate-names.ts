import { addTo } from "../support/collections.js";
import { InputError, type Place } from "../support/errors.js";
import { didYouMean } from "../support/suggest.js";
import { quoted } from "../support/words.js";
import { type Circuit, gatesOf, type Unit } from "./circuit.js";

/** Finds gates by their own names or by the nets that they drive, and units by theirs. */
export class GateNames {
  private readonly byName: ReadonlyMap<string, number>;
  private readonly units: ReadonlyMap<string, Unit>;
  private byInstance?: Map<string, number[]>;

  constructor(private readonly circuit: Circuit) {
    const { gateNames, netNames, netByName, units } = circuit;
    this.byName = gateNames === netNames ? netByName : new Map(gatesOf(circuit).map((gate) => [gateNames[gate], gate]));
    this.units = new Map(Array.from(units?.values() ?? [], (unit) => [unit.name, unit]));
  }

  /** For a unit, its first gate. */
  find(name: string): number | undefined {
    const net = this.units.get(name)?.gates[0] ?? this.byName.get(name) ?? this.circuit.netByName.get(name);
    return net !== undefined && this.circuit.isGate[net] ? net : undefined;
  }

  /** A gate, or all those of a unit, of an instance, or of a cell that has several outputs. */
  gates(name: string, place: Place): readonly number[] {
    const gate = this.find(name);
    return (
      this.units.get(name)?.gates ??
      (gate === undefined ? (this.instances().get(name) ?? this.refuse(name, place)) : [gate])
    );
  }

  /** What a diagnosis can hold: a unit, or a gate that is in none. */
  suspect(name: string, place: Place): number {
    const gate = this.find(name) ?? this.refuse(name, place);
    const unit = this.circuit.units?.get(gate);
    if (!unit || unit.name === name || unit.gates.length === 1) return gate;
    throw new InputError(`${quoted(name)} fails only with the rest of its unit: name ${quoted(unit.name)}`, place);
  }

  private instances(): Map<string, number[]> {
    const { circuit } = this;
    if (this.byInstance) return this.byInstance;
    this.byInstance = new Map();
    for (const gate of gatesOf(circuit)) {
      const cell = circuit.cells && /^(.*)\/[^/]+$/.exec(circuit.gateNames[gate])?.[1];
      for (const name of new Set([cell, circuit.instances?.[gate]?.name])) if (name) addTo(this.byInstance, name, gate);
    }
    return this.byInstance;
  }

  private refuse(name: string, place: Place): never {
    const { circuit } = this;
    const net = circuit.netByName.get(name);
    if (net !== undefined) {
      const advice = net < circuit.inputCount ? ". Inputs can fail under --sites pins" : "";
      throw new InputError(`${quoted(name)} is an input or a wire, not a gate${advice}`, place);
    }
    const known = [...this.units.keys(), ...gatesOf(circuit).map((gate) => circuit.gateNames[gate])];
    const kind = circuit.units ? "unit or gate" : "gate";
    throw new InputError(`${circuit.name} has no ${kind} ${quoted(name)}.${didYouMean(name, known)}`, place);
  }
}
