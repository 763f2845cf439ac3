/**
 * The textbook encoding, CIRC[SD ∪ OBS; COMP] with every other atom varying (Xie et al., Section 5.3): one Ab atom
 * for each gate or unit, and one copy of the circuit for each vector. It takes no shortcut, so the papers' algorithms run on
 * what the papers describe.
 */

import { type Circuit, gatesOf, inputsOf, isSequential, type Memory, Op, UNKNOWN } from "../../circuit/circuit.js";
import { unitOf } from "../../circuit/units.js";
import type { Circumscription } from "../../circumscription/theory.js";
import { Cnf } from "../../sat/cnf.js";
import { stepsOf } from "../../simulation/cycles/steps.js";
import { ascending, range } from "../../support/collections.js";
import { InputError } from "../../support/errors.js";
import type { Watch } from "../../support/watch.js";
import { formatNumber, plural } from "../../support/words.js";
import type { Device } from "../../tester/device.js";
import { startAt } from "../../tester/run-starts.js";
import type { FaultModel } from "../fault-models/model.js";
import { DEFAULT_MODEL, FAULT_MODELS } from "../fault-models/table.js";
import { defineNode, FALSE } from "./gate-clauses.js";

export interface PlainEncoding extends Circumscription {
  /** Atom `i + 1` is `members[i]`, which under the default fault model is Ab of that gate. */
  readonly members: readonly number[];
  /** The atom of net 0 in the last vector's copy. The other nets follow it. */
  readonly firstNet: number;
}

const MOST_ATOMS = 5_000_000;

/** Each flip-flop holds what it took in the copy before, or its start value. Copies go by the atom of their net 0. */
function linkCycles(
  cnf: Cnf,
  { state, next }: Memory,
  start: Uint8Array | undefined,
  previous: number,
  first: number,
): void {
  for (const [i, net] of state.entries()) {
    if (!start) defineNode(cnf, first + net, Op.And, [previous + next[i]], FALSE);
    else if (start[i] !== UNKNOWN) cnf.add([start[i] ? first + net : -(first + net)]);
  }
}

export async function encodePlainly(
  circuit: Circuit,
  given: Device,
  watch: Watch,
  {
    healthy = [],
    model = FAULT_MODELS[DEFAULT_MODEL],
  }: { readonly healthy?: readonly number[]; readonly model?: FaultModel } = {},
): Promise<PlainEncoding> {
  const { device } = isSequential(circuit) ? stepsOf(circuit, given) : { device: given };
  if (circuit.size * device.vectors > MOST_ATOMS) {
    throw new InputError(
      `one copy of ${circuit.name} for each of the ${plural(device.vectors, device === given ? "vector" : "step")} of ${device.name} takes more ` +
        `than ${formatNumber(MOST_ATOMS)} atoms, which is the limit. The default engine needs no copies`,
    );
  }
  const good = new Set(healthy);
  const suspects = gatesOf(circuit).filter((gate) => !good.has(gate));
  const units = [...new Set(suspects.map((gate) => unitOf(circuit, gate)))].sort(ascending);
  const members = model.perGate === 1 ? units : units.flatMap((unit) => model.membersOf(unit));
  const cnf = new Cnf(members.length);
  const firstAtom = new Int32Array(circuit.size);
  const atomsOf = (gate: number): number[] => range(firstAtom[gate], firstAtom[gate] + model.perGate);
  const ab = new Int32Array(circuit.size).fill(FALSE);
  for (const [i, unit] of units.entries()) firstAtom[unit] = model.perGate * i + 1;
  for (const gate of suspects)
    ab[gate] = model.fixed ? model.encodeFaulty(cnf, atomsOf(gate)) : firstAtom[unitOf(circuit, gate)];
  const starts = new Set(device.runs ?? [0]);
  let first = 0;
  for (let row = 0; row < device.vectors; row++) {
    const previous = first;
    first = cnf.variables + 1;
    cnf.variables += circuit.size;
    if (isSequential(circuit))
      linkCycles(cnf, circuit.memory, starts.has(row) ? startAt(circuit, device, row) : undefined, previous, first);
    device.nets.forEach((net, column) => {
      const value = device.values[row * device.nets.length + column];
      if (value !== UNKNOWN) cnf.add([value ? first + net : -(first + net)]);
    });
    for (let net = circuit.inputCount; net < circuit.size; net++) {
      const inputs: number[] = [];
      for (const input of inputsOf(circuit, net)) inputs.push(first + input);
      defineNode(cnf, first + net, circuit.op[net], inputs, ab[net]);
      if (model.fixed && ab[net] !== FALSE)
        model.encodeBehaviours(cnf, { output: first + net, op: circuit.op[net], inputs }, atomsOf(net));
      if ((net & 0x3ff) === 0 && watch.due) await watch.pause();
    }
  }
  return { cnf, members, firstNet: first, minimized: range(1, members.length + 1), varying: [], fixed: [] };
}
