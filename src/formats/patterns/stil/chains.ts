/** The scan chains that a STIL file declares. */
import { plural, quoted } from "../../../support/words.js";
import type { Signals } from "./signals.js";
import { type At, bare, named, type Refuse, type Statement } from "./syntax.js";

export interface DeclaredChain extends At {
  readonly name: string;
  /** Signals. */
  readonly input: number;
  readonly output: number;
  readonly length: number;
  /** From the input on, with `!` for an inversion. Nothing if the file does not list them. */
  readonly cells?: readonly string[];
}

const COMPRESSION = "scan compression is not supported. Write patterns for the mode that bypasses it";

function chainOf(at: Statement, signals: Signals, refuse: Refuse): DeclaredChain {
  const name = bare(at.words[1]);
  const [input, output] = ["ScanIn", "ScanOut"].map((keyword) => {
    const [pin] = named(at.block, keyword);
    const found = pin ? signals.of(pin.words[1], pin) : [];
    if (found.length === 1 && signals.all[found[0]].direction !== "Pseudo") return found[0];
    return refuse(`chain ${quoted(name)} has no pin as its ${keyword}: ${COMPRESSION}`, at);
  });
  const [list] = named(at.block, "ScanCells");
  const cells = (list?.block?.flatMap(({ words }) => words) ?? list?.words.slice(1))?.map(bare);
  const marks = cells?.filter((cell) => cell === "!").length ?? 0;
  const stated = (keyword: string): string | undefined => named(at.block, keyword)[0]?.words[1];
  const listed = cells && cells.length - marks;
  const length = Number(stated("ScanLength") ?? listed);
  if (!(Number.isSafeInteger(length) && length > 0))
    refuse(`chain ${quoted(name)} needs a ScanLength of 1 or more`, at);
  if (listed && listed !== length)
    refuse(`chain ${quoted(name)} lists ${plural(listed, "cell")}, but its ScanLength is ${length}`, at);
  // Where the list does not place the inversion, the netlist must.
  const isWhole = listed && (marks > 0 || stated("ScanInversion") !== "1");
  return { name, input, output, length, cells: isWhole ? cells : undefined, line: at.line, file: at.file };
}

export function declaredChains(file: readonly Statement[], signals: Signals, refuse: Refuse): DeclaredChain[] {
  for (const at of named(file, "CompressorStructures")) refuse(COMPRESSION, at);
  const pins = new Set<number>();
  return named(file, "ScanStructures")
    .flatMap(({ block }) => named(block, "ScanChain"))
    .map((at) => {
      const chain = chainOf(at, signals, refuse);
      if (pins.has(chain.input) || pins.has(chain.output))
        refuse(`chain ${quoted(chain.name)} shares a pin with another: ${COMPRESSION}`, at);
      pins.add(chain.input).add(chain.output);
      return chain;
    });
}
