/** What users are told of a netlist's library cells. */
import { printable } from "../support/words.js";
import { type Circuit, inputsOf, type Op } from "./circuit.js";
import { plainName } from "./functions.js";
import { GateNames } from "./gate-names.js";
import { cellPinsOf, PORT, pinsOf, STEM, withPins } from "./pins.js";

/** `NAND2_X1 pin ZN` for a cell's output, and `NAND2_X1 pin A2` for a branch to an input. Nothing if it is at no cell. */
export function describeSite({ cells, pins, gateTypes }: Circuit, node: number): string | undefined {
  const reader = pins?.readerOf[node] ?? STEM;
  const pin = reader === PORT ? undefined : cells?.names[cells.ofNode[node]];
  const type = pins ? pins.plain.gateTypes[reader === STEM ? pins.netOf[node] : reader] : gateTypes[node];
  return pin ? `${type} pin ${pin}` : undefined;
}

/** `A1=n3` for each input pin of a cell's node. */
export const describePins = (circuit: Circuit, node: number): string[] =>
  cellPinsOf(circuit, node).flatMap(({ net, pin }) =>
    pin && circuit.netNames[net] ? `${pin}=${circuit.netNames[net]}` : [],
  );

/** `NAND`, `NOT` and so on, for a cell that is one plain gate. */
export function plainTypeOf(circuit: Circuit, node: number): string | undefined {
  if (!circuit.cells?.ofNode[node] || !circuit.isGate[node] || (circuit.pins && circuit.pins.readerOf[node] !== STEM))
    return undefined;
  if (circuit.pins) return plainTypeOf(circuit.pins.plain, circuit.pins.netOf[node]);
  const [of, pins] = [[...inputsOf(circuit, node)], pinsOf(circuit, node)];
  return of.every((net) => pins.includes(net)) ? plainName({ op: circuit.op[node] as Op, of }) : undefined;
}

/** Finds the cell at a site, or at a fault such as `u3/0`, by its name. */
export function cellFinder(circuit: Circuit): (name: string) => string | undefined {
  if (!circuit.cells) return () => undefined;
  // Only a table asks, so the other formats are spared inserting the pins.
  let names: GateNames | undefined;
  return (name) => {
    const pinned = withPins(circuit);
    names ??= new GateNames(pinned);
    const node = names.find(name) ?? names.find(name.replace(/\/[^/]*$/, ""));
    return node === undefined ? undefined : describeSite(pinned, node);
  };
}

export const withCell = (name: string, cell: string | undefined): string =>
  cell ? `${name} (${printable(cell)})` : name;
