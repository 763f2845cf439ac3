/** Reading a file as a netlist, unless it turns out to be source. */

import type { Circuit } from "../../circuit/circuit.js";
import { InputError } from "../../support/errors.js";
import { type CircuitOptions, circuitFrom } from "../netlists/read.js";
import type { Includer } from "../netlists/verilog/directives.js";
import type { Source } from "../source.js";
import { isLatchInSource, isRefusedAsSource, isVerilog } from "./recognise.js";
import type { SourceOptions } from "./top.js";

/** Nothing if it is source. */
export function netlistIn(
  [source, ...libraries]: readonly Source[],
  options: CircuitOptions & SourceOptions,
  include: Includer,
): Circuit | undefined {
  if (options.sites === "statements") {
    if (isVerilog(source)) return undefined;
    throw new InputError("--sites statements takes Verilog, and this is none", { file: source.file });
  }
  // A netlist has no use for them.
  if (Object.keys({ ...options.define, ...options.parameter }).length > 0) {
    if (isVerilog(source)) return undefined;
    throw new InputError("--define and --parameter are for Verilog source, and this is none", { file: source.file });
  }
  try {
    const circuit = circuitFrom(source, options, libraries, include);
    return isLatchInSource(circuit, source) ? undefined : circuit;
  } catch (error) {
    if (error instanceof InputError && isRefusedAsSource(error, [source, ...libraries])) return undefined;
    throw error;
  }
}
