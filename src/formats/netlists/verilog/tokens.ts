import { InputError } from "../../../support/errors.js";
import { quoted } from "../../../support/words.js";
import { lineCounter } from "../../text.js";
import { notGateLevel } from "../advice.js";
import type { Expression } from "./syntax.js";

const TOKEN =
  /\\(\S+)|([A-Za-z_][\w$]*)|((?:\d[\d_]*[ \t]*)?'[sS]?[bodhBODH][ \t]*[\w?]+|\d[\d_]*(?:\.\d+)?(?:[eE][-+]?\d+)?)|("(?:[^"\\\n]|\\.){0,9999}"|\$(?:un)?signed\b|[-+]:|\*\*|[<>]=|>>>?|<<<?|[=!]==?|&&|\|\||~[&|^]|\^~|\S)/y;
const IN_ATTRIBUTE = /"(?:[^"\\\n]|\\.){0,9999}"|\*\)/g;
const INIT = /[*,]\s*init\s*=\s*(\d+'[bdh][\da-fx]+)/;
const [BRACKET, SLASH, BACKTICK] = [40, 47, 96];
const BLANKS = /\s*/y;
const REST_OF_LINE = /[^\r\n]*/y;
const HARMLESS_DIRECTIVE =
  /`(timescale|default_nettype|(end)?celldefine|resetall|(no)?suppress_faults|(en|dis)able_portfaults|delay_mode_\w+)\b/y;

export class Tokens {
  /** `name` is an escaped identifier, and `word` a plain one, which may be a keyword. */
  kind: "name" | "word" | "number" | "mark" | "end" = "end";
  text = "";
  /** The parameters of the module that is being read. */
  readonly constants = new Map<string, Expression>();
  /** The start value in an `(* init = … *)` just before the current token. */
  init: string | undefined;
  /** Between `celldefine and `endcelldefine. */
  isInCell = false;
  private at = 0;
  private start = 0;
  private readonly lineAt: (offset: number) => number;

  constructor(
    private readonly source: string,
    readonly file: string,
  ) {
    this.lineAt = lineCounter(source);
    this.next();
  }

  get line(): number {
    return this.lineAt(this.start);
  }

  /** Moves on, and returns the text that was current. */
  next(): string {
    const taken = this.text;
    this.init = undefined;
    this.skipTrivia();
    TOKEN.lastIndex = this.at;
    const match = TOKEN.exec(this.source);
    if (match) this.at = TOKEN.lastIndex;
    this.kind = !match ? "end" : match[1] ? "name" : match[2] ? "word" : match[3] ? "number" : "mark";
    this.text = match ? (match[1] ?? match[0]) : "";
    return taken;
  }

  /** The text from after the current token up to `word`, which is passed too. */
  rawUntil(word: string): string {
    const end = this.source.indexOf(word, this.at);
    if (end < 0) throw this.error(`this ${quoted(this.text)} has no "${word}"`);
    const text = this.source.slice(this.at, end);
    this.at = end + word.length;
    this.next();
    return text;
  }

  /** The current keyword or mark. An escaped identifier is neither, whatever it spells. */
  get symbol(): string {
    return this.kind === "name" ? "" : this.text;
  }

  /** The character just after the current token. */
  get following(): string {
    return this.source[this.at];
  }

  accept(symbol: string): boolean {
    if (this.symbol !== symbol) return false;
    this.next();
    return true;
  }

  expect(symbol: string): void {
    if (!this.accept(symbol)) throw this.unexpected(`"${symbol}"`);
  }

  get isIdentifier(): boolean {
    return this.kind === "name" || this.kind === "word";
  }

  identifier(what: string): string {
    if (!this.isIdentifier) throw this.unexpected(what);
    return this.next();
  }

  error(text: string, line = this.line): InputError {
    return new InputError(text, { file: this.file, line });
  }

  unexpected(what: string): InputError {
    return this.error(`expected ${what}, found ${this.kind === "end" ? "the end of the file" : quoted(this.text)}`);
  }

  /** For Verilog that is valid, but no netlist. */
  behavioural(what: string, line?: number): InputError {
    return this.error(notGateLevel(what, this.file), line);
  }

  private advance(pattern: RegExp): boolean {
    pattern.lastIndex = this.at;
    if (!pattern.test(this.source)) return false;
    this.at = pattern.lastIndex;
    return true;
  }

  private endOfAttribute(): number {
    IN_ATTRIBUTE.lastIndex = this.at + 2;
    let match = IN_ATTRIBUTE.exec(this.source);
    while (match && match[0] !== "*)") match = IN_ATTRIBUTE.exec(this.source);
    return match?.index ?? -1;
  }

  private skipTrivia(): void {
    const { source } = this;
    for (;;) {
      this.advance(BLANKS);
      this.start = this.at;
      const code = source.charCodeAt(this.at);
      if (code !== SLASH && code !== BRACKET && code !== BACKTICK) return;
      const pair = source.slice(this.at, this.at + 2);
      if (source.startsWith("`celldefine", this.at)) this.isInCell = true;
      else if (source.startsWith("`endcelldefine", this.at)) this.isInCell = false;
      if (pair === "//" || (pair[0] === "`" && this.advance(HARMLESS_DIRECTIVE))) this.advance(REST_OF_LINE);
      else if (pair === "/*" || (pair === "(*" && source[this.at + 2] !== ")")) {
        const end = pair === "/*" ? source.indexOf("*/", this.at + 2) : this.endOfAttribute();
        if (end < 0) throw this.error(`this "${pair}" is never closed`);
        if (pair === "(*") this.init ??= INIT.exec(source.slice(this.at, end))?.[1];
        this.at = end + 2;
      } else return;
    }
  }
}

/** A name without the backslash of an escaped identifier. */
export const unescaped = (text: string): string => text.replace(/^\\/, "");
