/** The inputs that must be just so for the chains to shift, such as the scan enable. */

import type { Circuit, FlipFlop } from "../../../circuit/circuit.js";
import { underLevels } from "../../../simulation/scan-path.js";
import { LANES } from "../../../simulation/simulate.js";

/** The last lane has every input at its level. */
const TRIED = LANES - 1;

/** Those among `levels` that spoil some cell's shifting if they are unknown. `cells` and `scanIns` are of true chains. */
export function shiftControls(
  circuit: Circuit,
  levels: ReadonlyMap<number, number>,
  cells: readonly FlipFlop[],
  scanIns: readonly number[],
): number[] {
  const inputs = [...levels.keys()];
  const found = new Set<number>();
  for (let first = 0; first < inputs.length && cells.length > 0; first += TRIED) {
    const tried = inputs.slice(first, first + TRIED);
    for (const shifted of [0, -1]) {
      const { known } = underLevels(circuit, levels, (word) => {
        for (const net of [...scanIns, ...cells.map(({ output }) => output)])
          [word.values[net], word.known[net]] = [shifted, -1];
        for (const [lane, net] of tried.entries()) word.known[net] &= ~(1 << lane);
      });
      const spoilt = cells.reduce((lanes, { next }) => (known[next] >>> TRIED ? lanes | ~known[next] : lanes), 0);
      for (const [lane, net] of tried.entries()) if ((spoilt >>> lane) & 1) found.add(net);
    }
  }
  return [...found];
}
