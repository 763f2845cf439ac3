/**
 * Liberty's groups and attributes. Nearly all of a library is timing tables, so a first pass only finds the cells, and
 * one is parsed when a netlist uses it. Groups that do not bear on the logic are skipped.
 */
import { InputError } from "../../../support/errors.js";
import { formatNumber, quoted } from "../../../support/words.js";
import { lineCounter } from "../../text.js";
import type { Includer } from "../verilog/directives.js";

export interface Group {
  readonly kind: string;
  readonly names: readonly string[];
  readonly attributes: Map<string, { readonly text: string; readonly line: number }>;
  readonly groups: Group[];
  readonly line: number;
}

const MOST_CELLS = 100_000;
const MOST_LEVELS = 20;
const MOST_ENTRIES = 100_000;
const KEPT = /^(pin|pg_pin|bus|bundle|ff|latch|ff_bank|latch_bank|statetable|test_cell)$/;
const BLANKS = /[\s\\]*/y;
const WORD = /(?:[^\s\\(){}:;,"/]|\/(?![*/])){1,9999}/y;
const NOTABLE = /[{}"]|\/[*/]/g;
const LINE_END = /[\r\n]|$/g;

class Parser {
  /** What `include_file` names between the cells. */
  readonly included: { readonly path: string; readonly line: number }[] = [];
  /** A mark, a word, or a string with its opening quote. Empty at the end. */
  private token = "";
  private start = 0;
  private at = 0;
  private entries = 0;
  private isOnNewLine = false;
  private readonly lineAt: (offset: number) => number;

  constructor(
    private readonly text: string,
    private readonly file: string,
    private readonly firstLine = 1,
  ) {
    this.lineAt = lineCounter(text);
    this.next();
  }

  private get line(): number {
    return this.lineAt(this.start) + this.firstLine - 1;
  }

  private error(cause: string, line = this.line): InputError {
    return new InputError(cause, { file: this.file, line });
  }

  private unexpected(what: string): InputError {
    return this.error(`expected ${what}, found ${this.token ? quoted(this.token) : "the end of the file"}`);
  }

  /** Where the string or the comment that starts here ends. */
  private endOf(start: number): number {
    const { text } = this;
    if (text.startsWith("//", start)) {
      LINE_END.lastIndex = start;
      return (LINE_END.exec(text) as RegExpExecArray).index;
    }
    const isString = text[start] === '"';
    let end = isString ? text.indexOf('"', start + 1) : text.indexOf("*/", start + 2);
    while (isString && text[end - 1] === "\\") end = text.indexOf('"', end + 1);
    if (end >= 0) return end + (isString ? 1 : 2);
    this.start = start;
    throw this.error(`this ${isString ? "string" : "comment"} is never closed`);
  }

  private next(): string {
    const { text, token, at: before } = this;
    for (;;) {
      BLANKS.lastIndex = this.at;
      BLANKS.test(text);
      this.start = WORD.lastIndex = BLANKS.lastIndex;
      if (text[this.start] !== "/" || !/[*/]/.test(text[this.start + 1] ?? "")) break;
      this.at = this.endOf(this.start);
    }
    const isString = text[this.start] === '"';
    this.at = isString
      ? this.endOf(this.start)
      : WORD.test(text)
        ? WORD.lastIndex
        : Math.min(this.start + 1, text.length);
    this.token = text.slice(this.start, this.at - Number(isString));
    this.isOnNewLine = /^[^\\]*[\r\n]/.test(text.slice(before, this.start));
    return token;
  }

  private accept(mark: string): boolean {
    return this.token === mark && this.next() === mark;
  }

  private value(what: string): string {
    if (/^[(){}:;,]?$/.test(this.token)) throw this.unexpected(what);
    return this.next().replace(/^"/, "");
  }

  /** From an opening brace to just after its partner. */
  private skipGroup(line: number): void {
    NOTABLE.lastIndex = this.at;
    for (let open = 1; open > 0; ) {
      const found = NOTABLE.exec(this.text);
      if (!found) throw this.error("this group is never closed. Is the file cut short?", line);
      if (found[0] === "{") open++;
      else if (found[0] === "}") open--;
      else NOTABLE.lastIndex = this.endOf(found.index);
    }
    this.at = NOTABLE.lastIndex;
    this.next();
  }

  /** Reads an attribute into `parent`, or else gives the group that opens here. */
  private statement(parent?: Group): Group | undefined {
    if (this.accept(";")) return undefined;
    const { line } = this;
    const kind = this.value('an attribute, a group or "}"');
    const names: string[] = [];
    if (this.accept(":")) {
      // The semicolon is often left out at the end of a line.
      do names.push(/^[()]$/.test(this.token) ? this.next() : this.value(`the value of ${quoted(kind)}`));
      while (!this.isOnNewLine && !/^[;}]?$/.test(this.token));
      parent?.attributes.set(kind, { text: names.join(" "), line });
      return undefined;
    }
    if (!this.accept("(")) throw this.unexpected(`":" or "(" after ${quoted(kind)}`);
    while (!this.accept(")")) if (!this.accept(",") && !this.accept(":")) names.push(this.value('")"'));
    if (kind === "include_file" && !parent) this.included.push({ path: names.join(""), line });
    return this.token === "{" ? { kind, names, attributes: new Map(), groups: [], line } : undefined;
  }

  /** From its opening brace. */
  fill(group: Group, depth = 0): Group {
    if (depth > MOST_LEVELS) throw this.error(`groups are nested more than ${MOST_LEVELS} deep, which is the limit`);
    this.next();
    while (!this.accept("}")) {
      if (++this.entries > MOST_ENTRIES)
        throw this.error(
          `a cell has more than ${formatNumber(MOST_ENTRIES)} attributes and groups, which is the limit`,
        );
      const inner = this.statement(group);
      if (inner && KEPT.test(inner.kind)) group.groups.push(this.fill(inner, depth + 1));
      else if (inner) this.skipGroup(inner.line);
    }
    return group;
  }

  cells(): Map<string, () => Group> {
    const cells = new Map<string, () => Group>();
    let count = 0;
    while (this.token) {
      if (this.accept(";")) continue;
      if (this.token !== "library") throw this.unexpected('"library"');
      if (!this.statement()) throw this.unexpected('"{"');
      this.next();
      while (!this.accept("}")) {
        const group = this.statement();
        if (!group) continue;
        const { start, line } = this;
        this.skipGroup(group.line);
        if (group.kind !== "cell") continue;
        if (++count > MOST_CELLS)
          throw this.error(`the library has more than ${formatNumber(MOST_CELLS)} cells, which is the limit`, line);
        const body = this.text.slice(start, this.start);
        const parse = (): Group =>
          new Parser(body, this.file, line).fill({ ...group, attributes: new Map(), groups: [] });
        if (!cells.has(group.names[0])) cells.set(group.names[0] ?? "", parse);
      }
    }
    return cells;
  }
}

/** Each cell's name, and the way to its group. */
export function libertyCells(
  text: string,
  file: string,
  include: Includer,
): [name: string, parse: () => Group, file: string][] {
  const parser = new Parser(text, file);
  const own = Array.from(parser.cells(), ([name, parse]): [string, () => Group, string] => [name, parse, file]);
  const others = parser.included.flatMap(({ path, line }) => {
    const part = include(path, { file, line });
    return part ? libertyCells(`library (part) { ${part.text}\n}`, part.file, include) : [];
  });
  return [...own, ...others];
}
