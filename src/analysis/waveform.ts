/** The signals of a device around its first failure, as they were expected and as they are simulated. */

import { type Circuit, UNKNOWN } from "../circuit/circuit.js";
import { bitOf, busRanges } from "../formats/observations/buses.js";
import type { Wave, Waveform } from "../report/waveform.js";
import { healthyValues } from "../simulation/respond.js";
import { groupBy, range } from "../support/collections.js";
import type { Device } from "../tester/device.js";

const [ROWS_BEFORE, ROWS_AFTER] = [9, 6];
const MOST_SIGNALS = 24;

/** From bits with the highest first: decimal up to 8 of them, and else hex. */
function wordOf(bits: readonly number[]): string {
  if (bits.every((bit) => bit === UNKNOWN)) return "x";
  if (bits.length <= 8 && !bits.includes(UNKNOWN)) return String(Number.parseInt(bits.join(""), 2));
  const digits = range(0, Math.ceil(bits.length / 4)).map((i) => bits.slice(-4 * i - 4, bits.length - 4 * i));
  const hex = digits.map((some) => (some.includes(UNKNOWN) ? "x" : Number.parseInt(some.join(""), 2).toString(16)));
  return `0x${hex
    .reverse()
    .join("")
    .replace(/^0+(?=.)/, "")}`;
}

/** `orElse` is the row to show if no value is certainly wrong. */
export function waveformOf(circuit: Circuit, device: Device, orElse: number): Waveform {
  const { nets, values, vectors } = device;
  const [width, simulated, ranges] = [nets.length, healthyValues(circuit, device, nets), busRanges(circuit)];
  const firstWrong = values.findIndex((value, at) => (value ^ simulated[at]) === 1);
  const failing = firstWrong < 0 ? orElse : Math.floor(firstWrong / width);
  const rows = range(Math.max(0, failing - ROWS_BEFORE), Math.min(vectors, failing + ROWS_AFTER + 1));
  const nameOf = (column: number): string => circuit.netNames[nets[column]];
  const shown = range(0, width).filter(
    (column) => nets[column] !== circuit.memory?.clock?.net && circuit.netByName.has(nameOf(column)),
  );
  const waves = Array.from(
    groupBy(shown, (column) => bitOf(nameOf(column))?.bus ?? nameOf(column)),
    ([name, own]): Wave => {
      const [left = 0] = ranges.get(name) ?? [];
      const place = (column: number): number => Math.abs((bitOf(nameOf(column))?.index ?? 0) - left);
      const columns = own.toSorted((a, b) => place(a) - place(b));
      const words = (table: Uint8Array): string[] =>
        rows.map((row) => wordOf(columns.map((column) => table[row * width + column])));
      const isWrong = (row: number): boolean =>
        columns.some((column) => (values[row * width + column] ^ simulated[row * width + column]) === 1);
      const isInput = nets[columns[0]] < circuit.inputCount;
      const given = { name, isBus: columns.length > 1, given: words(values), wrong: rows.map(isWrong) };
      return isInput ? given : { ...given, simulated: words(simulated) };
    },
  );
  const order = ({ wrong, simulated: own }: Wave): number => (wrong.includes(true) ? 0 : own ? 2 : 1);
  const sorted = waves.sort((a, b) => order(a) - order(b));
  return {
    firstRow: rows[0],
    failing,
    waves: sorted.slice(0, MOST_SIGNALS),
    omitted: Math.max(0, waves.length - MOST_SIGNALS),
  };
}
