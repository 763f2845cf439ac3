/** The place of a candidate on the die. */

import { type Circuit, flipFlopName } from "../circuit/circuit.js";
import { siteNamed } from "../circuit/pins.js";
import type { Die, Spot } from "./layout.js";

/** Wires on two layers count as so much further apart. */
const BETWEEN_LAYERS = 1;

const rounded = (length: number): number => Math.round(length * 1000) / 1000;

/** Along one axis: the gap between two wires, which is negative where they overlap, and its middle. */
function gapOf(a: Float32Array, b: Float32Array, i: number, j: number): [gap: number, middle: number] {
  const from = Math.max(Math.min(a[i], a[i + 2]), Math.min(b[j], b[j + 2]));
  const to = Math.min(Math.max(a[i], a[i + 2]), Math.max(b[j], b[j + 2]));
  return [from - to, (from + to) / 2];
}

/** Of places that are as close, that where they run side by side for longest. */
export function closestSpot({ layers }: Die, a: Float32Array, b: Float32Array): Spot | undefined {
  let [best, least]: [Spot | undefined, number] = [undefined, Infinity];
  for (let i = 0; i < a.length; i += 5)
    for (let j = 0; j < b.length; j += 5) {
      const [[across, x], [along, y]] = [gapOf(a, b, i + 1, j + 1), gapOf(a, b, i + 2, j + 2)];
      const distance = rounded(Math.hypot(Math.max(0, across), Math.max(0, along)));
      const cost = distance + BETWEEN_LAYERS * Number(a[i] !== b[j]) + 1e-7 * Math.min(across, along, 0);
      if (cost < least) [best, least] = [{ x: rounded(x), y: rounded(y), layer: layers[a[i]] }, cost];
    }
  return best;
}

export class Spots {
  private readonly registers: ReadonlyMap<number, string | undefined>;

  constructor(
    private readonly circuit: Circuit,
    private readonly die: Die,
  ) {
    this.registers = new Map(circuit.flipFlops.map((one) => [one.output, flipFlopName(circuit, one)]));
  }

  /** A branch lies at the cell that it enters, and anything else at the cell or the port that drives its net. */
  of({ kind, name, nets }: { kind: string; name: string; nets: readonly string[] }): Spot | undefined {
    const { die, registers } = this;
    const { netByName, gateNames } = this.circuit;
    const [net, other] = nets.map((text) => netByName.get(text) ?? -1);
    const [own, theirs] = [die.wires.get(net), die.wires.get(other)];
    if (kind === "bridge" && own && theirs) return closestSpot(die, own, theirs);
    const { site, reader } = siteNamed(name, nets[0]);
    const names = reader === "OUTPUT" ? [] : [reader ?? site, registers.get(net), gateNames[net]];
    const cell = names.flatMap(
      (text = "") => die.cells.get(text) ?? die.cells.get(text.replace(/[./][^./]*$/, "")) ?? [],
    );
    return cell[0] ?? die.ports.get(net) ?? (own && closestSpot(die, own, own));
  }
}
