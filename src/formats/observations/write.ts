import { type Circuit, portsOf } from "../../circuit/circuit.js";
import { Buffer } from "../../host/index.js";
import { Arena } from "../../simulation/wide/kernel.js";
import { range } from "../../support/collections.js";
import type { Device } from "../../tester/device.js";
import { csvRows } from "../csv.js";
import { busOver, busRanges, busText } from "./buses.js";

interface Column {
  readonly heading: string;
  /** Indexes into the device's nets, the leftmost bit first. */
  readonly sources: readonly number[];
}

/** A bus whose bits are all among the nets stands where the first of them would. */
function columnsOf(circuit: Circuit, nets: Int32Array, buses: boolean): Column[] {
  const indexOf = new Map(Array.from(nets, (net, index) => [net, index]));
  const columns = Array.from(nets, (net, index): Column => ({ heading: circuit.netNames[net], sources: [index] }));
  for (const [name, range] of buses ? busRanges(circuit) : []) {
    const bus = busOver(circuit, name, range);
    if (typeof bus === "string" || bus.nets.length < 2 || circuit.netByName.has(bus.name)) continue;
    if (!bus.nets.every((net) => indexOf.has(net) && circuit.netNames[net].startsWith(`${name}[`))) continue;
    const column = { heading: bus.name, sources: bus.nets.map((net) => indexOf.get(net) as number) };
    for (const index of column.sources) columns[index] = column;
  }
  return [...new Set(columns)];
}

function plainLines(values: Uint8Array, width: number): string {
  using arena = new Arena();
  const [table, text] = [arena.copyOf(values), arena.reserve(2 * values.length + 32)];
  arena.kernel.spell(table, values.length, text);
  const bytes = Buffer.from(arena.bytes.buffer, text, 2 * values.length);
  for (let end = 2 * width - 1; end < bytes.length; end += 2 * width) bytes[end] = 10;
  return bytes.toString("latin1");
}

/** Devices that share their columns, as the CSV that `readDevices` reads. With `runColumn`, each lies within one run. */
export function* observationCsv(
  circuit: Circuit,
  devices: Iterable<Device>,
  deviceColumn: boolean,
  buses = false,
  runColumn = false,
): Generator<string> {
  let columns: Column[] | undefined;
  let run = 0;
  for (const { name, nets, values, vectors, runs } of devices) {
    if (!columns) {
      columns = columnsOf(circuit, nets, buses);
      const headings = columns.map(({ heading }) => heading);
      yield csvRows([[...(deviceColumn ? ["device"] : []), ...(runColumn ? ["run"] : []), ...headings]]);
    }
    if (runs?.length) run++;
    const prefix = (deviceColumn ? `${csvRows([[name]]).slice(0, -1)},` : "") + (runColumn ? `${run},` : "");
    if (columns.length === nets.length && nets.length > 0) {
      const lines = plainLines(values, nets.length);
      yield prefix ? lines.replace(/^(?=.)/gm, () => prefix) : lines;
      continue;
    }
    for (let row = 0; row < vectors; row++) {
      const bit = (index: number): string => "01X"[values[row * nets.length + index]];
      const cells = columns.map(({ sources }) =>
        sources.length === 1 ? bit(sources[0]) : busText(sources.map(bit).join("")),
      );
      yield `${prefix}${cells.join(",")}\n`;
    }
  }
}

/** Their runs are all as long. Nets without a name are left out, and without any vectors it is the header of the ports. */
export function counterexampleCsv(circuit: Circuit, found?: Device): Iterable<string> {
  const {
    vectors = 0,
    runs = [0],
    values = new Uint8Array(),
    nets: all = Int32Array.from(portsOf(circuit)),
  } = found ?? {};
  const columns = [...all.keys()].filter((column) => circuit.netByName.has(circuit.netNames[all[column]]));
  const [nets, rows] = [Int32Array.from(columns, (column) => all[column]), vectors / runs.length];
  const pieces = runs.map((first) => {
    const own = range(first, first + rows).flatMap((row) => columns.map((column) => values[row * all.length + column]));
    return { name: "", vectors: rows, runs: [0], nets, values: Uint8Array.from(own) };
  });
  return observationCsv(circuit, pieces, false, false, circuit.memory !== undefined);
}
