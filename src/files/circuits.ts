/** Netlists from disk, with their libraries and the files that they include. */
import { existsSync, readFileSync, realpathSync, statSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import type { Circuit } from "../circuit/circuit.js";
import { CIRCUIT_KINDS, type CircuitOptions, circuitFrom } from "../formats/netlists/read.js";
import type { Includer } from "../formats/netlists/verilog/directives.js";
import type { Source } from "../formats/source.js";
import { textOf } from "../formats/text.js";
import { causeOf, InputError } from "../support/errors.js";
import { checkOptions } from "../support/option-kinds.js";
import { quoted } from "../support/words.js";
import { locateCircuit } from "./catalog.js";
import { MOST_BYTES, readSource } from "./read.js";

/** Each file once, from the folder of the file that names it, or else from the current one. */
function includeFromDisk(): Includer {
  const seen = new Set<string>();
  return (path, from) => {
    const beside = isAbsolute(path) ? path : join(dirname(from.file ?? ""), path);
    let source: Source;
    try {
      const file = existsSync(beside) ? beside : path;
      const [stats, real] = [statSync(file), realpathSync(file)];
      if (!stats.isFile() || stats.size > MOST_BYTES)
        throw new Error(`it is no file of at most ${MOST_BYTES >> 20} MiB`);
      if (seen.has(real)) return undefined;
      seen.add(real);
      source = { file, bytes: readFileSync(file) };
    } catch (error) {
      throw new InputError(`cannot include ${quoted(path)}: ${causeOf(error)}`, from);
    }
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
