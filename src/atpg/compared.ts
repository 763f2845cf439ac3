/** Which bits of some patterns can be relied on to show a fault. */

import { faninCone, UNKNOWN } from "../circuit/circuit.js";
import { HELD, MASKED, type Patterns } from "../tester/patterns.js";

/**
 * For each pattern and point, whether it is compared. A cell that is reset with no clock would keep its load if the reset
 * failed, which the logic does not tell. So it counts only if that load would show too.
 */
export function comparedBits({ circuit, expected, points, bits, protocol }: Patterns): Uint8Array {
  const compared = bits.map((bit) => Number(!(bit & (UNKNOWN | MASKED))));
  const toClocks = faninCone(
    circuit,
    circuit.flipFlops.flatMap(({ clock }) => clock ?? []),
  );
  const columns = new Map(Array.from(expected.nets, (net, column) => [net, column]));
  for (const [row, pulses] of protocol?.pulses.entries() ?? []) {
    if (pulses.some((net) => toClocks[net])) continue;
    for (const [i, { cell, inverted }] of points.entries()) {
      const at = row * points.length + i;
      if (!cell || bits[at] & HELD) continue;
      const load = expected.values[row * expected.nets.length + (columns.get(cell.state) as number)];
      if (load !== ((bits[at] ^ inverted ^ 1) & 1)) compared[at] = 0;
    }
  }
  return compared;
}
