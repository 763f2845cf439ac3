/** Which flip-flops of the netlist a chain runs through. */

import {
  type Circuit,
  type FlipFlop,
  flipFlopName,
  inputsOf,
  inverts,
  Op,
  UNKNOWN,
  withoutInversion,
} from "../../../circuit/circuit.js";
import { emptyMeasured, type Measured } from "../../../simulation/measured.js";
import { simulateWithUnknowns } from "../../../simulation/simulate.js";
import { groupBy } from "../../../support/collections.js";
import { didYouMean } from "../../../support/suggest.js";
import { plural, quoted } from "../../../support/words.js";
import type { DeclaredChain } from "./chains.js";
import type { Refuse } from "./syntax.js";

/** With the inversions on its way from the chain's input, and to its output. */
export interface PlacedCell {
  readonly flipFlop: FlipFlop;
  readonly before: number;
  readonly after: number;
}

/** From the input to the output: flip-flops, and `!` for each inversion. */
type Path = (FlipFlop | "!")[];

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
  private readonly byState: ReadonlyMap<number, FlipFlop>;
  private shifting?: Measured;

  /** `nets` and `shiftLevels` go by signal. */
  constructor(
    private readonly circuit: Circuit,
    private readonly nets: readonly (number | undefined)[],
    private readonly shiftLevels: Uint8Array | undefined,
    private readonly refuse: Refuse,
  ) {
    this.byState = new Map(circuit.flipFlops.map((flipFlop) => [flipFlop.output, flipFlop]));
    this.bySpelling = SPELLINGS.map((spell) => {
      const found = groupBy(circuit.flipFlops, (flipFlop) => spell(flipFlopName(circuit, flipFlop)));
      return found;
    });
  }

  /** By position. */
  cellsOf(chain: DeclaredChain): PlacedCell[] {
    const path = this.pathOf(chain);
    const total = path.filter((step) => step === "!").length & 1;
    const cells: PlacedCell[] = [];
    let before = 0;
    for (const step of path) {
      if (step === "!") before ^= 1;
      else if (this.taken.has(step))
        this.refuse(`the cell ${quoted(flipFlopName(this.circuit, step))} is in the chains twice`, chain);
      else {
        this.taken.add(step);
        cells.push({ flipFlop: step, before, after: total ^ before });
      }
    }
    return cells.reverse();
  }

  /** A list cannot say on which side of a `!` a cell's state lies, so where the netlist has that chain, it decides. */
  private pathOf(chain: DeclaredChain): Path {
    const listed = chain.cells?.map((name) => (name === "!" ? name : this.find(name, chain)));
    const traced = this.trace(chain);
    const [ours, theirs] = [traced, listed].map((path) => path?.filter((step) => step !== "!"));
    for (const cell of ours ?? []) this.traced.push(cell);
    if (traced && ours?.every((cell, i) => !theirs || cell === theirs[i])) return traced;
    return (
      listed ??
      this.refuse(
        `chain ${quoted(chain.name)} needs ScanCells with its inversions, as no path of ${plural(chain.length, "cell")} joins its pins in ${this.circuit.name}. If the patterns use scan compression, that is not supported`,
        chain,
      )
    );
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

  private whileShifting(): Measured {
    const word = emptyMeasured(this.circuit);
    for (const [signal, net] of this.nets.entries()) {
      const level = this.shiftLevels?.[signal] ?? UNKNOWN;
      if (net !== undefined && level !== UNKNOWN) [word.values[net], word.known[net]] = [-level, -1];
    }
    simulateWithUnknowns(this.circuit, word.values, word.known);
    return word;
  }

  /** Back from the output pin: while shifting, each gate on the way has one input that the tester's pins leave open. */
  private trace(chain: DeclaredChain): Path | undefined {
    const { circuit, nets } = this;
    this.shifting ??= this.whileShifting();
    const { values, known } = this.shifting;
    const path: Path = [];
    let [net, cells] = [nets[chain.output], 0];
    while (net !== undefined && net !== nets[chain.input] && path.length <= 2 * circuit.size) {
      const flipFlop = this.byState.get(net);
      if (flipFlop) {
        // A lock-up latch holds no bit of its own.
        if (!flipFlop.isLatch) path.push(flipFlop);
        if (++cells > circuit.flipFlops.length) break;
        net = flipFlop.next;
        continue;
      }
      const inputs: number[] = [...inputsOf(circuit, net)];
      const open = inputs.filter((input) => !known[input]);
      const ones = withoutInversion(circuit.op[net]) === Op.Xor ? inputs.filter((pin) => known[pin] & values[pin]) : [];
      if ((inverts(circuit.op[net]) + ones.length) & 1) path.push("!");
      net = open.length === 1 ? open[0] : undefined;
    }
    const isWhole = net !== undefined && net === nets[chain.input];
    return isWhole && path.filter((step) => step !== "!").length === chain.length ? path.reverse() : undefined;
  }
}
