import { InputError, type Place } from "../support/errors.js";
import { didYouMean } from "../support/suggest.js";
import { quoted } from "../support/words.js";
import { type Circuit, gatesOf } from "./circuit.js";

/** Finds gates by their own names or by the nets that they drive. */
export class GateNames {
  private readonly byName: ReadonlyMap<string, number>;

  constructor(private readonly circuit: Circuit) {
    const { gateNames, netNames, netByName } = circuit;
    this.byName = gateNames === netNames ? netByName : new Map(gatesOf(circuit).map((gate) => [gateNames[gate], gate]));
  }

  find(name: string): number | undefined {
    const net = this.byName.get(name) ?? this.circuit.netByName.get(name);
    return net !== undefined && this.circuit.isGate[net] ? net : undefined;
  }

  gate(name: string, place: Place): number {
    const { circuit } = this;
    const gate = this.find(name);
    if (gate !== undefined) return gate;
    const net = circuit.netByName.get(name);
    if (net !== undefined) {
      const advice = net < circuit.inputCount ? ". Inputs can fail under --sites pins" : "";
      throw new InputError(`${quoted(name)} is an input or a wire, not a gate${advice}`, place);
    }
    const advice = didYouMean(
      name,
      gatesOf(circuit).map((known) => circuit.gateNames[known]),
    );
    throw new InputError(`${circuit.name} has no gate ${quoted(name)}.${advice}`, place);
  }
}
