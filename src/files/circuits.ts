/** Netlists from disk, with their libraries and the files that they include. */

import { realpathSync } from "node:fs";
import type { Circuit } from "../circuit/circuit.js";
import { SITES } from "../diagnosis/question/options.js";
import { CIRCUIT_KINDS, type CircuitOptions } from "../formats/netlists/read.js";
import type { Includer } from "../formats/netlists/verilog/directives.js";
import { netlistIn } from "../formats/rtl/or-netlist.js";
import { isVerilog } from "../formats/rtl/recognise.js";
import type { SourceOptions } from "../formats/rtl/top.js";
import type { Source } from "../formats/source.js";
import { textOf } from "../formats/text.js";
import { InputError } from "../support/errors.js";
import { checkOptions, KIND } from "../support/option-kinds.js";
import { Watch } from "../support/watch.js";
import { quoted } from "../support/words.js";
import { locateCircuit } from "./catalog.js";
import { readIncluded, readSource } from "./read.js";

/** Each file once. */
export function includeFromDisk(): Includer {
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

export interface ReadCircuitOptions extends CircuitOptions, SourceOptions {
  /** For Verilog source: the seconds that Yosys may take. It then throws, as it does after the signal. */
  readonly timeout?: number;
  readonly signal?: AbortSignal;
}

const KINDS = {
  ...CIRCUIT_KINDS,
  define: KIND.values,
  parameter: KIND.values,
  sites: KIND.oneOf(() => SITES),
  timeout: KIND.seconds,
  signal: KIND.signal,
};

/** @internal The circuit's own file, and then its libraries. */
export async function sourcesOf(pathOrName: string, options: ReadCircuitOptions): Promise<Source[]> {
  checkOptions(options, KINDS);
  const sources = [await readSource(locateCircuit(pathOrName))];
  for (const path of options.library ?? []) sources.push(await readSource(path));
  return sources;
}

/** Reads a netlist or Verilog source from a path, or a circuit of the catalogue by its name. Throws `InputError`. */
export async function readCircuit(pathOrName: string, options: ReadCircuitOptions = {}): Promise<Circuit> {
  const sources = await sourcesOf(pathOrName, options);
  const netlist = netlistIn(sources, options, includeFromDisk());
  if (netlist) return netlist;
  const { DesignFiles } = await import("./source.js");
  using files = new DesignFiles(sources.filter(isVerilog), options, new Watch(options));
  return await files.circuit();
}
