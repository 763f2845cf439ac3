/** The sites of a design, by number, and the text that marks one for Yosys. */

import type { Site, StatementKind } from "../../circuit/statements.js";
import type { Span } from "./outline.js";
import type { Token } from "./tokens.js";

/** A wire of one signed bit in each module. An XOR with it changes neither the width nor the sign of an expression. */
export const MARK_WIRE = "circdiag$mark";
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
  private readonly numbers = new Map<string, number>();

  constructor(
    private readonly tokens: readonly Token[],
    private readonly files: ReadonlyMap<string, string>,
  ) {}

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
export const markOf = (site: number): string => `^ (* ${MARK} = ${site} *) ${MARK_WIRE}`;
