/** Wrong gates and wires in a netlist, as a designer makes them. */

import { type Circuit, gatesOf, inputsOf, Op } from "../../src/circuit/circuit.js";
import { wordOf } from "../../src/diagnosis/golden/formulas.js";
import { evaluate, simulate } from "../../src/simulation/simulate.js";
import { range } from "../../src/support/collections.js";
import type { Random } from "../../src/support/random.js";

export interface WrongGate {
  readonly gate: number;
  readonly op: number;
  readonly inputs: readonly number[];
}

/** Of 32 vectors each. */
const RANDOM_WORDS = 32;

/** Another type, or an input that is wrong, lacking or one too many. It reads only earlier nets, so it makes no loop. */
export function wrongGate(circuit: Circuit, random: Random): WrongGate {
  const gate = random.pick(gatesOf(circuit));
  const [op, inputs] = [circuit.op[gate], [...inputsOf(circuit, gate)]];
  const [pin, wire, kind] = [random.below(inputs.length), random.below(gate), random.below(6)];
  if (kind < 3 || inputs.includes(wire)) {
    const types = inputs.length === 1 ? [op ^ 1] : Object.values(Op).slice(0, inputs.length > 2 ? Op.Xor : undefined);
    return { gate, op: random.pick(types.filter((other) => other !== op)), inputs };
  }
  if (kind === 3 && inputs.length > 1) return { gate, op, inputs: inputs.toSpliced(pin, 1) };
  return { gate, op, inputs: kind === 4 && op < Op.Xor ? [...inputs, wire] : inputs.with(pin, wire) };
}

/** Whether 1,024 random vectors show it at an output. */
export function showsAtRandom(circuit: Circuit, wrong: WrongGate, random: Random): boolean {
  const { size, inputCount, outputs } = circuit;
  return range(0, RANDOM_WORDS).some(() => {
    const good = new Int32Array(size).map((_, net) => (net < inputCount ? random.word() : 0));
    simulate(circuit, good);
    const bad = good.slice();
    bad[wrong.gate] = wordOf(wrong, 0, (net) => good.subarray(net));
    for (let net = wrong.gate + 1; net < size; net++) bad[net] = evaluate(circuit, net, bad);
    return outputs.some((net) => good[net] !== bad[net]);
  });
}
