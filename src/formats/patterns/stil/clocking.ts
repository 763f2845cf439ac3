/** Which scan cells take a new value in each pattern. The netlist says, since clocks pass buffers and gates. */
import { type Circuit, type FlipFlop, faninCone, UNKNOWN } from "../../../circuit/circuit.js";
import { healthyValues } from "../../../simulation/respond.js";
import type { Device } from "../../../tester/device.js";
import { HELD, MASKED } from "../../../tester/patterns.js";
import type { PatternTable } from "../table.js";

/** For each pattern, the columns that are pulsed. -1 is a pin that the netlist lacks. */
type Pulses = readonly (readonly number[])[];

const defined = (nets: (number | undefined)[]): number[] => nets.filter((net) => net !== undefined);

function pulsedInputs(inputs: Device, pulses: Pulses, counts: (net: number) => boolean): Device {
  const { nets } = inputs;
  const values = inputs.values.slice();
  for (const [row, columns] of pulses.entries())
    for (const column of columns) if (column >= 0 && counts(nets[column])) values[row * nets.length + column] ^= 1;
  return { ...inputs, values };
}

/** The latches that these nets hang on, through other latches too. One in a scan chain has its load. */
function latchesBehind(circuit: Circuit, nets: readonly number[], cells: readonly FlipFlop[]): FlipFlop[] {
  const loaded = new Set(cells);
  const latches = circuit.flipFlops.filter(
    (flipFlop) => flipFlop.isLatch && flipFlop.clock !== undefined && !loaded.has(flipFlop),
  );
  let found: FlipFlop[] = [];
  for (let before = -1; latches.length > 0 && before < found.length; ) {
    const cone = faninCone(circuit, [...nets, ...defined(found.flatMap(({ next, clock }) => [next, clock]))]);
    [before, found] = [found.length, latches.filter(({ output }) => cone[output])];
  }
  return found;
}

/** The inputs with each latch that they open passing its data on, as that of a clock gate does while the clock rests. */
function throughLatches(circuit: Circuit, table: PatternTable, given: Device, latches: readonly FlipFlop[]): Device {
  if (latches.length === 0) return given;
  const inputs = { ...given, values: given.values.slice() };
  const watched = Int32Array.from(latches.flatMap(({ next, clock }) => [next, clock as number]));
  for (let round = 0, changed = true; changed && round <= latches.length; round++) {
    const seen = healthyValues(circuit, inputs, watched);
    changed = false;
    for (const [i, { output, edge }] of latches.entries())
      for (let row = 0; row < inputs.vectors; row++) {
        const [at, first] = [row * inputs.nets.length + table.columnOf(output), row * watched.length + 2 * i];
        const [data, gate] = [seen[first], seen[first + 1]];
        if (gate === Number(edge === "falling") || data === inputs.values[at]) continue;
        const value = gate === UNKNOWN ? UNKNOWN : data;
        changed ||= value !== inputs.values[at];
        inputs.values[at] = value;
      }
  }
  return inputs;
}

/** Masks the bits among `doubted` that are not sure to be the same under the `other` inputs. */
function maskChanged(circuit: Circuit, table: PatternTable, other: Device, doubted: readonly number[]): void {
  if (doubted.length === 0) return;
  const [ours, theirs] = [table.inputs, other].map((inputs) => healthyValues(circuit, inputs, table.pointNets));
  for (const at of doubted) if (ours[at] !== theirs[at] || ours[at] === UNKNOWN) table.bits[at] |= MASKED;
}

/**
 * Marks the cells that hold their load, and masks what one evaluation of the logic cannot give. `cells` are the
 * flip-flops of the table's last points.
 */
export function markClocking(circuit: Circuit, table: PatternTable, cells: readonly FlipFlop[], pulses: Pulses): void {
  const { inputs, bits, points } = table;
  const [clocks, forces] = [
    defined(cells.map(({ clock }) => clock)),
    defined(cells.flatMap(({ set, reset }) => [set, reset])),
  ];
  const watched = Int32Array.from(new Set([...clocks, ...forces]));
  const placeOf = new Map(Array.from(watched, (net, i) => [net, i]));
  const places = cells.map(({ clock, set, reset }) => [clock, set, reset].map((net) => placeOf.get(net ?? -1) ?? -1));
  // The latches' values serve for the clocks alone. To the logic they stay unknown, since a fault may change them.
  const latches = latchesBehind(circuit, [...watched], cells);
  const resting = throughLatches(circuit, table, inputs, latches);
  const pulsing = throughLatches(
    circuit,
    table,
    pulsedInputs(resting, pulses, () => true),
    latches,
  );
  const [atRest, active] = [resting, pulsing].map((rows) => healthyValues(circuit, rows, watched));

  const firstCell = points.length - cells.length;
  const [afterFirstEdge, lateBits]: [Uint8Array, number[]] = [inputs.values.slice(), []];
  for (const [row, pulsed] of pulses.entries()) {
    const first = row * watched.length;
    for (let cell = 0; cell < cells.length; cell++) {
      const [clock, set, reset] = places[cell];
      const at = row * points.length + firstCell + cell;
      if ((set >= 0 && active[first + set] === 1) || (reset >= 0 && active[first + reset] === 1)) continue;
      const [from, to] = clock < 0 ? [0, 1] : [atRest[first + clock], active[first + clock]];
      if (pulsed.length === 0 || (from === to && to !== UNKNOWN)) bits[at] |= HELD;
      else if (from === UNKNOWN || to === UNKNOWN) bits[at] |= MASKED;
      else if (clock >= 0 && to === Number(cells[cell].edge === "falling")) lateBits.push(at);
      else afterFirstEdge[row * inputs.nets.length + table.columnOf(cells[cell].output)] = UNKNOWN;
    }
  }
  // A cell on the pulse's second edge sees what those on the first have just captured.
  maskChanged(circuit, table, { ...inputs, values: afterFirstEdge }, lateBits);
  // A pulsed reset must be active for the cells to show it, though the outputs were measured before.
  const [toClocks, toForces] = [faninCone(circuit, clocks), faninCone(circuit, forces)];
  const isReset = (net: number): boolean => toForces[net] === 1 && !toClocks[net];
  const rows = [...pulses.keys()].filter((row) => pulses[row].some((column) => isReset(inputs.nets[column])));
  if (rows.length === 0) return;
  const resetting = pulsedInputs(inputs, pulses, isReset);
  const outputBits = rows.flatMap((row) =>
    Array.from({ length: firstCell }, (_, point) => row * points.length + point),
  );
  maskChanged(circuit, table, resetting, outputBits);
  inputs.values.set(resetting.values);
}
