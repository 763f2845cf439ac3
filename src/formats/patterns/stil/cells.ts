/** Which flip-flops of the netlist a chain runs through. */

import { type Circuit, type FlipFlop, flipFlopName } from "../../../circuit/circuit.js";
import type { Measured } from "../../../simulation/measured.js";
import { ScanPaths, underLevels } from "../../../simulation/scan-path.js";
import { groupBy } from "../../../support/collections.js";
import { didYouMean } from "../../../support/suggest.js";
import { plural, quoted } from "../../../support/words.js";
import type { PlacedCell } from "../../../tester/scan.js";
import type { DeclaredChain } from "./chains.js";
import type { Refuse } from "./syntax.js";

/** Tools differ in how they escape names and mark the hierarchy, and some rewrite `r[0]` as `r_0_`. */
const SPELLINGS = [
  (name: string): string => name.replace(/[\\\s]/g, "").replaceAll("/", "."),
  (name: string): string => name.replace(/[\\\s]/g, "").replace(/\W/g, "_"),
];

export class CellFinder {
  private readonly bySpelling: Map<string, FlipFlop[]>[];
  /** The cells that the netlist shifts through. One without scan cells, such as a .bench file, has none. */
  readonly traced: FlipFlop[] = [];
  private readonly taken = new Set<FlipFlop>();
  private readonly paths: ScanPaths;
  private shifting?: Measured;

  /** `nets` go by signal. `levels` are those of the inputs while the chains shift. */
  constructor(
    private readonly circuit: Circuit,
    private readonly nets: readonly (number | undefined)[],
    private readonly levels: ReadonlyMap<number, number>,
    private readonly refuse: Refuse,
  ) {
    this.paths = new ScanPaths(circuit);
    this.bySpelling = SPELLINGS.map((spell) => {
      const found = groupBy(circuit.flipFlops, (flipFlop) => spell(flipFlopName(circuit, flipFlop)));
      return found;
    });
  }

  /** By position. */
  cellsOf(chain: DeclaredChain): readonly PlacedCell[] {
    const cells = this.place(chain);
    for (const { flipFlop } of cells.toReversed()) {
      if (this.taken.has(flipFlop))
        this.refuse(`the cell ${quoted(flipFlopName(this.circuit, flipFlop))} is in the chains twice`, chain);
      this.taken.add(flipFlop);
    }
    return cells;
  }

  /** A list cannot say on which side of a `!` a cell's state lies, so where the netlist has that chain, it decides. */
  private place(chain: DeclaredChain): readonly PlacedCell[] {
    const [listed, traced] = [chain.cells && this.listed(chain.cells, chain), this.trace(chain)];
    for (const { flipFlop } of traced ?? []) this.traced.push(flipFlop);
    if (traced?.every(({ flipFlop }, i) => !listed || flipFlop === listed[i].flipFlop)) return traced;
    return (
      listed ??
      this.refuse(
        `chain ${quoted(chain.name)} needs ScanCells with its inversions, as no path of ${plural(chain.length, "cell")} joins its pins in ${this.circuit.name}. If the patterns use scan compression, that is not supported`,
        chain,
      )
    );
  }

  private listed(names: readonly string[], chain: DeclaredChain): PlacedCell[] {
    const total = names.filter((name) => name === "!").length & 1;
    const cells: PlacedCell[] = [];
    let before = 0;
    for (const name of names) {
      if (name === "!") before ^= 1;
      else cells.push({ flipFlop: this.find(name, chain), before, after: total ^ before });
    }
    return cells.reverse();
  }

  /** A name may have the design's in front, and a pin's behind. */
  private find(name: string, chain: DeclaredChain): FlipFlop {
    const { circuit } = this;
    const parts = SPELLINGS[0](name).split(".");
    const forms = [parts, parts.slice(1, -1), parts.slice(0, -1), parts.slice(1)].map((some) => some.join("."));
    for (const [i, spell] of SPELLINGS.entries())
      for (const form of forms) {
        const found = this.bySpelling[i].get(spell(form));
        if (found?.length === 1) return found[0];
      }
    const hint = didYouMean(forms[1] || name, this.bySpelling[0].keys()) || " Are these the patterns of this netlist?";
    return this.refuse(`${circuit.name} has no flip-flop for the scan cell ${quoted(name)}.${hint}`, chain);
  }

  private trace(chain: DeclaredChain): readonly PlacedCell[] | undefined {
    const output = this.nets[chain.output];
    this.shifting ??= underLevels(this.circuit, this.levels);
    const path = output === undefined ? undefined : this.paths.to(output, this.shifting);
    return path && path.input === this.nets[chain.input] && path.cells.length === chain.length ? path.cells : undefined;
  }
}
