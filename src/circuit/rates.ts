import { InputError, type Place } from "../support/errors.js";
import { didYouMean } from "../support/suggest.js";
import { quoted } from "../support/words.js";
import { plainTypeOf } from "./cells.js";
import { type Circuit, gatesOf } from "./circuit.js";
import { GateNames } from "./gate-names.js";
import { gateType } from "./gate-types.js";
import { isShared } from "./units.js";

export const DEFAULT_RATE = 0.01;
const OTHER_TYPES = ["LUT", "MUX", "COVER", "EXPRESSION", "INPUT", "PIN"];

const typeNamed = (name: string): string | undefined =>
  gateType(name)?.name ?? OTHER_TYPES.find((known) => known === name.toUpperCase());
export const isDefault = (name: string): boolean => name === "*" || name.toLowerCase() === "default";

/** Failure rates by gate, else by type, else the default. */
export class Rates {
  private readonly byGate = new Map<number, number>();
  private readonly byType = new Map<string, number>();
  private usual = DEFAULT_RATE;
  private readonly gates: GateNames;
  private readonly cellTypes: ReadonlySet<string>;

  constructor(private readonly circuit: Circuit) {
    this.gates = new GateNames(circuit);
    this.cellTypes = new Set(
      [
        ...(circuit.cells ? circuit.gateTypes : []),
        ...Array.from(circuit.units?.values() ?? [], ({ type }) => type),
      ].filter(Boolean),
    );
  }

  private type(name: string): string | undefined {
    return this.cellTypes.has(name) ? name : typeNamed(name);
  }

  knows(name: string): boolean {
    return this.gates.find(name) !== undefined || this.type(name) !== undefined || isDefault(name);
  }

  set(name: string, rate: number, place: Place): void {
    const { circuit } = this;
    if (!(rate > 0 && rate < 1)) {
      const advice = rate === 0 ? ". For a gate that cannot fail, use --healthy" : "";
      throw new InputError(`the rate of ${quoted(name)} must be above 0 and below 1, not ${rate}${advice}`, place);
    }
    const gate = this.gates.find(name);
    const type = this.type(name);
    if (gate !== undefined) this.byGate.set(this.gates.suspect(name, place), rate);
    else if (type) this.byType.set(type, rate);
    else if (isDefault(name)) this.usual = rate;
    else {
      const known = gatesOf(circuit).flatMap((other) => [
        circuit.units?.get(other)?.name ?? circuit.gateNames[other],
        circuit.gateTypes[other],
      ]);
      throw new InputError(
        `${quoted(name)} is no gate of ${circuit.name}, no gate type and not "default".${didYouMean(name, new Set(known))}`,
        place,
      );
    }
  }

  of(gate: number): number {
    const { circuit, byType } = this;
    const types = [circuit.units?.get(gate)?.type];
    if (!isShared(circuit, gate)) types.push(circuit.gateTypes[gate], plainTypeOf(circuit, gate));
    return this.byGate.get(gate) ?? byType.get(types.find((type) => byType.has(type ?? "")) ?? "") ?? this.usual;
  }
}
