/**
 * The textbook encoding, CIRC[SD ∪ OBS; COMP] with every other atom varying (Xie et al., Section 5.3): one Ab atom
 * for each gate, and one copy of the circuit for each vector. It takes no shortcut, so the papers' algorithms run on
 * what the papers describe.
 */
import { type Circuit, gatesOf, inputsOf } from "../../circuit/circuit.js";
import { type Device, UNKNOWN } from "../../circuit/device.js";
import type { Circumscription } from "../../circumscription/theory.js";
import { Cnf } from "../../sat/cnf.js";
import { range } from "../../support/collections.js";
import { InputError } from "../../support/errors.js";
import type { Watch } from "../../support/watch.js";
import { formatNumber, plural } from "../../support/words.js";
import { faultOf } from "../fault-models/stuck-at.js";
import { defineNode, eitherStuck, FALSE, holdStuck } from "./gate-clauses.js";

export interface PlainEncoding extends Circumscription {
  /** Atom `i + 1` is Ab(`gates[i]`), or under the stuck-at model, the fault `gates[i]`. */
  readonly gates: readonly number[];
  /** The atom of net 0 in the last vector's copy. The other nets follow it. */
  readonly firstNet: number;
}

const MOST_ATOMS = 5_000_000;

export async function encodePlainly(
  circuit: Circuit,
  device: Device,
  watch: Watch,
  { healthy = [], stuck = false }: { readonly healthy?: readonly number[]; readonly stuck?: boolean } = {},
): Promise<PlainEncoding> {
  if (circuit.size * device.vectors > MOST_ATOMS) {
    throw new InputError(
      `one copy of ${circuit.name} for each of the ${plural(device.vectors, "vector")} of ${device.name} takes more ` +
        `than ${formatNumber(MOST_ATOMS)} atoms, which is the limit. The default engine needs no copies`,
    );
  }
  const good = new Set(healthy);
  const suspects = gatesOf(circuit).filter((gate) => !good.has(gate));
  const gates = stuck ? suspects.flatMap((gate) => [faultOf(gate, 0), faultOf(gate, 1)]) : suspects;
  const cnf = new Cnf(gates.length);
  const stuckAt = new Map(stuck ? suspects.map((gate, i) => [gate, [2 * i + 1, 2 * i + 2] as const]) : []);
  const ab = new Int32Array(circuit.size).fill(FALSE);
  suspects.forEach((gate, i) => {
    const faults = stuckAt.get(gate);
    ab[gate] = faults ? eitherStuck(cnf, faults) : i + 1;
  });
  let first = 0;
  for (let row = 0; row < device.vectors; row++) {
    first = cnf.variables + 1;
    cnf.variables += circuit.size;
    device.nets.forEach((net, column) => {
      const value = device.values[row * device.nets.length + column];
      if (value !== UNKNOWN) cnf.add([value ? first + net : -(first + net)]);
    });
    for (let net = circuit.inputCount; net < circuit.size; net++) {
      const inputs: number[] = [];
      for (const input of inputsOf(circuit, net)) inputs.push(first + input);
      defineNode(cnf, first + net, circuit.op[net], inputs, ab[net]);
      const faults = stuck ? stuckAt.get(net) : undefined;
      if (faults) holdStuck(cnf, first + net, faults);
      if ((net & 0x3ff) === 0 && watch.due) await watch.pause();
    }
  }
  return { cnf, gates, firstNet: first, minimized: range(1, gates.length + 1), varying: [], fixed: [] };
}
