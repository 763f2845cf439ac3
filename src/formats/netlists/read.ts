import type { Circuit } from "../../circuit/circuit.js";
import { Buffer, host } from "../../host/index.js";
import { checkOptions, KIND } from "../../support/option-kinds.js";
import { endingOf, type Source } from "../source.js";
import { linesOf, textOf } from "../text.js";
import { looksLikeAiger, parseAiger } from "./aiger.js";
import { parseBenchCircuit } from "./bench.js";
import { plainBench } from "./bench-plain.js";
import { parseBlif } from "./blif.js";
import { parseDxcModel } from "./dxc.js";
import { headOf, refuseForeign } from "./foreign.js";
import { includeNothing, libraryOf } from "./libraries.js";
import type { Includer } from "./verilog/directives.js";
import { circuitOfModules, parseVerilog, type Reading } from "./verilog/flatten.js";
import { looksLikeYosysJson, modulesOfJson } from "./yosys-json.js";

export interface CircuitOptions {
  /** The order of a `.bench` MUX's arguments: `s,d0,d1`, `s,d1,d0` or `d0,d1,s`. */
  readonly muxOrder?: string;
  /** The Verilog module or BLIF model to read, if more than one is instantiated by no other. */
  readonly top?: string;
  /** The paths of Liberty or Verilog files that define cells or modules. The first that defines a name counts. */
  readonly library?: readonly string[];
}

export interface ParseCircuitOptions extends Omit<CircuitOptions, "library"> {
  /** The contents of Liberty or Verilog files. */
  readonly library?: readonly (string | Uint8Array)[];
  /** The name to use in messages. */
  readonly file?: string;
}

/** @internal */
export const CIRCUIT_KINDS = { muxOrder: KIND.text, top: KIND.text, library: KIND.texts };

const LARGE_BYTES = 1 << 18;

type Choices = Omit<CircuitOptions, "library">;

function firstStatement(text: string): string {
  for (const line of linesOf(text)) if (/^\s*[^\s#]/.test(line.text)) return line.text.trim().slice(0, 200);
  return "";
}

const BENCH = /^p?(input|output)\s*\(|^[^\s=/<`]+\s*=/i;

/** @internal Whether it begins as a netlist does, in any format but Verilog. `text` may be its start alone. */
export function looksLikeNetlist(text: string): boolean {
  const first = firstStatement(text);
  if (first.startsWith(".")) return /^\s*\.(model|inputs|names)\b/m.test(text);
  if (BENCH.test(first)) return /^\s*p?(input|output)\s*\(/im.test(text);
  return /^a[ai]g +\d|^</.test(first) || looksLikeYosysJson(headOf(text));
}

/** The content decides, so that standard input and misnamed files work. The ending only picks whose error is shown. */
function parseAnyFormat(source: Source, options: Choices & Reading, onWarning: (message: string) => void): Circuit {
  const { file, bytes } = source;
  if (bytes[1] === "i".charCodeAt(0) && looksLikeAiger(bytes)) return parseAiger(source);
  const text = textOf(source, onWarning);
  const first = firstStatement(text);
  const isBench = BENCH.test(first);
  const ending = endingOf(file);
  if (/^a[ai]g +\d/.test(first))
    return parseAiger({ file, bytes: Buffer.from(text.trimStart().replace(/\r\n?/g, "\n")) });
  if (!isBench) refuseForeign(text, file);
  if (looksLikeYosysJson(headOf(text))) {
    const { modules, top } = modulesOfJson(text, file);
    return circuitOfModules(modules, file, { ...options, top: options.top ?? top });
  }
  if (first.startsWith("<")) return parseDxcModel(text, file);
  if (!isBench && (/^(module\b|primitive\b|\/[/*]|`|\(\*)/.test(first) || ending === "v"))
    return parseVerilog(text, file, options);
  if (!isBench && (first.startsWith(".") || ending === "blif"))
    return parseBlif(text, file, options.top, options.library);
  const isLarge = text.length >= LARGE_BYTES && text.length === bytes.length && options.muxOrder === undefined;
  return (
    (isLarge && host.isAscii(bytes) && plainBench(bytes, text, file)) || parseBenchCircuit(text, file, options.muxOrder)
  );
}

/** @internal */
export function circuitFrom(
  source: Source,
  options: Choices,
  libraries: readonly Source[],
  include: Includer,
): Circuit {
  const reading = { ...options, top: options.top ?? undefined, library: libraryOf(libraries, include), include };
  const warnings: string[] = [];
  const circuit = parseAnyFormat(source, reading, (warning) => warnings.push(warning));
  return warnings.length > 0 ? { ...circuit, warnings: [...warnings, ...circuit.warnings] } : circuit;
}

/** Reads a netlist that is in memory. Throws `InputError`. */
export function parseCircuit(content: string | Uint8Array, options: ParseCircuitOptions = {}): Circuit {
  checkOptions(options, { ...CIRCUIT_KINDS, file: KIND.text, library: KIND.contents });
  const libraries = (options.library ?? []).map((text, i) => ({ file: `library ${i + 1}`, bytes: Buffer.from(text) }));
  return circuitFrom(
    { file: options.file ?? "circuit", bytes: Buffer.from(content) },
    options,
    libraries,
    includeNothing,
  );
}
