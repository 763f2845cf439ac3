/**
 * The textbook encoding, CIRC[SD ∪ OBS; COMP] with every other atom varying (Xie et al., Section 5.3): one Ab atom
 * for each gate, and one copy of the circuit for each vector. It takes no shortcut, so the papers' algorithms run on
 * what the papers describe.
 */
import { type Circuit, gatesOf, inputsOf } from "../circuit/circuit.js";
import { type Device, UNKNOWN } from "../circuit/device.js";
import type { Circumscription } from "../circumscription/theory.js";
import { Cnf } from "../sat/cnf.js";
import { range } from "../support/collections.js";
import { InputError } from "../support/errors.js";
import type { Watch } from "../support/watch.js";
import { formatNumber, plural } from "../support/words.js";
import { defineNode, FALSE } from "./gate-clauses.js";

export interface PlainEncoding extends Circumscription {
  /** Atom `i + 1` is Ab(`gates[i]`). */
  readonly gates: readonly number[];
}

const MOST_ATOMS = 5_000_000;

export async function encodePlainly(circuit: Circuit, device: Device, watch: Watch): Promise<PlainEncoding> {
  if (circuit.size * device.vectors > MOST_ATOMS) {
    throw new InputError(
      `one copy of ${circuit.name} for each of the ${plural(device.vectors, "vector")} of ${device.name} takes more ` +
        `than ${formatNumber(MOST_ATOMS)} atoms, which is the limit. The default engine needs no copies`,
    );
  }
  const gates = gatesOf(circuit);
  const ab = new Int32Array(circuit.size).fill(FALSE);
  gates.forEach((gate, i) => {
    ab[gate] = i + 1;
  });
  const cnf = new Cnf(gates.length);
  for (let row = 0; row < device.vectors; row++) {
    const first = cnf.variables + 1;
    cnf.variables += circuit.size;
    device.nets.forEach((net, column) => {
      const value = device.values[row * device.nets.length + column];
      if (value !== UNKNOWN) cnf.add([value ? first + net : -(first + net)]);
    });
    for (let net = circuit.inputCount; net < circuit.size; net++) {
      const inputs: number[] = [];
      for (const input of inputsOf(circuit, net)) inputs.push(first + input);
      defineNode(cnf, first + net, circuit.op[net], inputs, ab[net]);
      if ((net & 0x3ff) === 0 && watch.due) await watch.pause();
    }
  }
  return { cnf, gates, minimized: range(1, gates.length + 1), varying: [], fixed: [] };
}
