/** The sites of a design, by number, and the text that marks one for Yosys. */

import type { Site, StatementKind } from "../../circuit/site.js";
import type { Span } from "./outline.js";
import type { Token } from "./tokens.js";

/** A wire of one signed bit in each module. An XOR with it changes neither the width nor the sign of an expression. */
export const MARK_WIRE = "circdiag$mark";
/** Wider ones, for where a value could be wider than it is written: at a port, and as an index. */
export const [PORT_WIRE, INDEX_WIRE] = ["circdiag$port", "circdiag$index"];
export const MARK_WIRES = `wire signed ${MARK_WIRE}; wire signed [255:0] ${PORT_WIRE}; wire signed [15:0] ${INDEX_WIRE};`;
/** Added to a site's number where the marked value is not the site's own, but is made from it. */
export const INDIRECT = 1 << 24;
/** The attributes by which cells are known again. */
export const [MARK, MATCH, BLOCK] = ["circdiag_mark", "circdiag_match", "circdiag_block"];

const MOST_CHARACTERS = 400;

/** What the flip-flops of one `always` block need marks for, which the source has no place to put. By variable. */
export type Registers = ReadonlyMap<string, { readonly missing?: number; readonly start?: number }>;

export class Sites {
  readonly all: Site[] = [];
  /** The selectors of `case`. Each is written once for each label, but has one value. */
  readonly selectors = new Set<number>();
  readonly blocks: Registers[] = [];
  /** By `${site} ${instance}`: the sites that give that instance's parameter another value. */
  readonly overrides = new Map<string, number[]>();
  readonly instances = new Set<string>();
  private readonly numbers = new Map<string, number>();

  constructor(
    private readonly tokens: readonly Token[],
    private readonly files: ReadonlyMap<string, string>,
  ) {}

  /** The sites that decide what this one gives in an instance. Each but the first is indirect. */
  decidingIn(site: number, path: string): number[] {
    const names = path.split(".").filter((name) => this.instances.has(name));
    const given = this.overrides.get(`${site % INDIRECT} ${names.at(-1)}`);
    const outer = names.slice(0, -1).join(".");
    return (
      given?.flatMap((own, i) =>
        this.decidingIn(i > 0 || site >= INDIRECT ? (own % INDIRECT) + INDIRECT : own, outer),
      ) ?? [site]
    );
  }

  add(kind: StatementKind, { from, to }: Span, variable?: string): number {
    const [{ file, line, column, start }, last] = [this.tokens[from], this.tokens[to - 1]];
    const name = `${file}:${line}:${column}${variable === undefined ? "" : `+${variable}`}`;
    if (!this.numbers.has(name)) {
      const { end, line: endLine } = last.file === file ? last : this.tokens[from];
      const whole = (this.files.get(file) as string).slice(start, Math.min(end, start + 4 * MOST_CHARACTERS));
      const text = (kind === "missing" ? whole.split(/[\r\n]/)[0] : whole)
        .replace(/\/\/[^\r\n]*/g, "")
        .replace(/\s+/g, " ")
        .trim();
      const site = {
        name,
        kind,
        source: { file, line, endLine, column },
        text: text.length > MOST_CHARACTERS ? `${text.slice(0, MOST_CHARACTERS)}…` : text,
      };
      this.numbers.set(name, this.all.push(variable === undefined ? site : { ...site, variable }) - 1);
    }
    return this.numbers.get(name) as number;
  }
}

/** To follow an expression in brackets. */
export const markOf = (site: number): string => wideMarkOf(site, MARK_WIRE);
const wideMarkOf = (site: number, wire: string): string => `^ (* ${MARK} = ${site} *) ${wire}`;

/** To go around an expression with these tokens. The cast keeps its own width and sign. */
export const widening = (texts: readonly string[], site: number, wire: string): [string, string] => [
  `($bits({${texts.join(" ")} }))'(`,
  `) ${wideMarkOf(site, wire)}`,
];
