/** Vectors as strings of bits in port order: `00111 01`, with Atalanta's numbers, comments and lists of ports. */

import type { Circuit } from "../../circuit/circuit.js";
import { inputPorts } from "../../circuit/circuit.js";
import { plural, quoted } from "../../support/words.js";
import { linesOf } from "../text.js";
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

export function readBitStrings(text: string, collector: Collector): void {
  const { circuit } = collector.names;
  const ports = { inputs: inputPorts(circuit), outputs: [...circuit.outputs] };
  /** The list of ports that the lines below an Atalanta heading fill. */
  let listing: number[] | undefined;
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
      for (const name of content.split(/\s+/)) listing.push(collector.names.net(name, collector.place(line)));
      continue;
    }
    const fields = fieldsOf(content);
    if (!fields) throw collector.error(`expected a string of 0, 1 and X, found ${quoted(content)}`, line);
    const fault = lengthFault(fields, ports.inputs.length, ports.outputs.length, circuit);
    if (fault) throw collector.error(fault, line);
    columns ??= [...ports.inputs, ...ports.outputs].map((net) => collector.column(net));
    const bits = fields.join("");
    const vector = collector.addVector(line);
    for (let i = 0; i < bits.length; i++) collector.setText(vector, columns[i], bits[i], line);
  }
}
