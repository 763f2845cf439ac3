/** Netlists from disk, with their libraries and the files that they include. */
import { realpathSync } from "node:fs";
import type { Circuit } from "../circuit/circuit.js";
import { CIRCUIT_KINDS, type CircuitOptions, circuitFrom } from "../formats/netlists/read.js";
import type { Includer } from "../formats/netlists/verilog/directives.js";
import type { Source } from "../formats/source.js";
import { textOf } from "../formats/text.js";
import { InputError } from "../support/errors.js";
import { checkOptions } from "../support/option-kinds.js";
import { quoted } from "../support/words.js";
import { locateCircuit } from "./catalog.js";
import { readIncluded, readSource } from "./read.js";

/** Each file once. */
function includeFromDisk(): Includer {
  const seen = new Set<string>();
  return (path, from) => {
    let source: Source;
    try {
      source = readIncluded(path, from.file ?? "");
    } catch (error) {
      throw new InputError(`cannot include ${quoted(path)}: ${(error as InputError).reason}`, from);
    }
    if (seen.size === seen.add(realpathSync(source.file)).size) return undefined;

    return { file: source.file, text: textOf(source) };
  };
}

/** Reads a netlist from a path, or a circuit of the catalogue by its name. Throws `InputError`. */
export async function readCircuit(pathOrName: string, options: CircuitOptions = {}): Promise<Circuit> {
  checkOptions(options, CIRCUIT_KINDS);
  const source = await readSource(locateCircuit(pathOrName));
  const libraries: Source[] = [];
  for (const path of options.library ?? []) libraries.push(await readSource(path));
  return circuitFrom(source, options, libraries, includeFromDisk());
}
