/** Vectors as strings of bits in port order: `00111 01`, with Atalanta's numbers, comments and lists of ports. */

import { type Circuit, inputPorts } from "../../circuit/circuit.js";
import { addTo } from "../../support/collections.js";
import { listed, plural, printable, quoted } from "../../support/words.js";
import { linesOf } from "../text.js";
import { bitOf } from "./buses.js";
import type { Collector } from "./collector.js";

const VECTOR = /^(?:\d+\s*:)?([\s01xXhHlL?-]+)$/;

const fieldsOf = (content: string): string[] | undefined => VECTOR.exec(content)?.[1].trim().split(/\s+/);
const contentOf = (text: string): string => text.replace(/[#*].*/, "").trim();

export function looksLikeBitStrings(text: string, { names }: Collector): boolean {
  const inputCount = inputPorts(names.circuit).length;
  for (const { text: raw } of linesOf(text)) {
    if (/^\s*\* *(name of circuit|primary inputs)/i.test(raw)) return true;
    const content = contentOf(raw);
    if (content === "") continue;
    const fields = fieldsOf(content);
    // Nets can be named 10 and 11, so such a line may be a header.
    return (
      fields !== undefined &&
      (content.includes(":") ||
        (inputCount > 1 && fields[0].length === inputCount) ||
        !fields.some((field) => names.has(field) && field.length > 1))
    );
  }
  return false;
}

function lengthFault(
  fields: readonly string[],
  inputs: number,
  outputs: number,
  { name }: Circuit,
): string | undefined {
  const lengths = fields.length === 2 ? fields.map(({ length }) => length) : [fields.join("").length];
  const fits =
    lengths.length === 2
      ? lengths[0] === inputs && lengths[1] === outputs
      : lengths[0] === inputs || lengths[0] === inputs + outputs;
  if (fits) return undefined;
  return `this vector has ${lengths.join(" and ")} bits, but ${name} has ${plural(inputs, "input")} and ${plural(outputs, "output")}`;
}

/** People write the highest bit first, but a netlist that declares no buses, as BLIF, often lists bit 0 first. */
function warnOfBusOrder(lists: readonly (readonly number[])[], collector: Collector, line: number): void {
  const { netNames, declaredBuses } = collector.names.circuit;
  const indexes = new Map<string, number[]>();
  for (const net of new Set(lists.flat())) {
    const bit = bitOf(netNames[net]);
    if (bit && !declaredBuses?.has(bit.bus)) addTo(indexes, bit.bus, bit.index);
  }
  const orders = [...indexes]
    .filter(([, bits]) => bits.some((index, i) => index > bits[i - 1]))
    .map(([bus, bits]) => printable(`${bus}[${bits[0]}] first and ${bus}[${bits.at(-1)}] last`));
  if (orders.length === 0) return;
  collector.warn(
    `the bits of a bus are taken in the order of the netlist's ports: ${listed(orders, 4, "; ")}. For another order, use a CSV whose headings name the buses`,
    line,
  );
}

export function readBitStrings(text: string, collector: Collector): void {
  const { circuit } = collector.names;
  const ports = { inputs: inputPorts(circuit), outputs: [...circuit.outputs] };
  /** The list of ports that the lines below an Atalanta heading fill. */
  let listing: number[] | undefined;
  let listsPorts = false;
  let columns: number[] | undefined;
  for (const { text: raw, line } of linesOf(text)) {
    const heading = /^\s*\*\s*primary (inputs|outputs)/i.exec(raw)?.[1].toLowerCase();
    if (heading === "inputs" || heading === "outputs") listing = ports[heading] = [];
    else if (/^\s*\*/.test(raw)) listing = undefined;
    if (/^\s*\*.*fault.free/i.test(raw))
      collector.warn("these are fault-free responses, not measurements. Put in what the device gave", line);
    const content = contentOf(raw);
    if (content === "" || content === "END") continue;
    if (listing && !/^\d+\s*:/.test(content)) {
      listsPorts = true;
      for (const name of content.split(/\s+/)) listing.push(collector.names.net(name, collector.place(line)));
      continue;
    }
    const fields = fieldsOf(content);
    if (!fields) throw collector.error(`expected a string of 0, 1 and X, found ${quoted(content)}`, line);
    const fault = lengthFault(fields, ports.inputs.length, ports.outputs.length, circuit);
    if (fault) throw collector.error(fault, line);
    if (!columns) {
      collector.checkCount(text, () => /^[ \t]*[\dxhl?-].*/gim, line);
      if (!listsPorts) warnOfBusOrder([ports.inputs, ports.outputs], collector, line);
      columns = [...ports.inputs, ...ports.outputs].map((net) => collector.column(net));
    }
    const bits = fields.join("");
    const vector = collector.addVector(line);
    for (let i = 0; i < bits.length; i++) collector.setText(vector, columns[i], bits[i], line);
  }
}
