import type { Circuit } from "../../circuit/circuit.js";
import { locateCircuit } from "../catalog.js";
import { readSource, type Source } from "../source.js";
import { textOf } from "../text.js";
import { parseBenchCircuit } from "./bench.js";
import { parseDxcModel } from "./dxc.js";

export interface ParseCircuitOptions {
  /** The name to use in messages. */
  readonly file?: string;
}

function circuitFrom(source: Source): Circuit {
  const text = textOf(source);
  return /^\s*</.test(text) ? parseDxcModel(text, source.file) : parseBenchCircuit(text, source.file);
}

/** Reads a netlist from a path, or a circuit of the catalogue by its name. Throws `InputError`. */
export async function readCircuit(pathOrName: string): Promise<Circuit> {
  return circuitFrom(await readSource(locateCircuit(pathOrName)));
}

/** Reads a netlist that is in memory. Throws `InputError`. */
export function parseCircuit(content: string | Uint8Array, options: ParseCircuitOptions = {}): Circuit {
  return circuitFrom({ file: options.file ?? "circuit", bytes: Buffer.from(content) });
}
