/**
 * The nets that are in no bridge: clocks, and on a scan chip those that shifting needs. We know them only at rest. A
 * bridge that changed one would spoil every load, and one in which it overrides another net looks like a stuck pin.
 */

import { type Circuit, inputsOf, marking } from "../circuit/circuit.js";

const NONE: readonly string[] = [];
/** The logs of one test share their controls. */
let latest: { readonly plain: Circuit; readonly names: readonly string[]; readonly marks: Uint8Array } | undefined;

/** Marks them in the netlist without pins, with the nets that follow from them alone. */
export function controlNets(plain: Circuit, names = NONE): Uint8Array {
  if (latest?.plain === plain && latest.names === names) return latest.marks;
  const marks = marking(
    plain,
    names.flatMap((name) => plain.netByName.get(name) ?? []),
  );
  const { clock: root, timing } = plain.memory ?? {};
  for (const net of timing?.clocks ?? (root ? [root.net] : [])) marks[net] = 1;
  for (const { clock, isLatch } of plain.flipFlops) {
    for (let net = isLatch ? undefined : clock; net !== undefined && !marks[net]; ) {
      marks[net] = 1;
      const inputs = inputsOf(plain, net);
      net = inputs.length === 1 ? inputs[0] : undefined;
    }
  }
  for (let net = marks.includes(1) ? plain.inputCount : plain.size; net < plain.size; net++) {
    const inputs = inputsOf(plain, net);
    if (inputs.length > 0 && inputs.every((input) => marks[input])) marks[net] = 1;
  }
  latest = { plain, names, marks };
  return marks;
}
