/** The value change dump of IEEE 1364, section 18, taken in piece by piece. */
import { Buffer } from "../../../host/index.js";
import { quoted } from "../../../support/words.js";
import type { Collector } from "../collector.js";

export interface Variable {
  readonly scope: readonly string[];
  readonly name: string;
  /** As written, such as `[7:0]` or `[3]`, or empty. */
  readonly range: string;
  readonly width: number;
  /** What its changes go by. Several variables may share one. */
  readonly code: string;
  /** False for real numbers, strings, events and parameters. */
  readonly isLogic: boolean;
}

export interface DumpListener {
  declared(variables: readonly Variable[], line: number): void;
  /** `step` is the time since the last call, or since 0. */
  advance(step: number, line: number): void;
  /** `bits` has the leftmost first, and may be shorter than the variable. */
  change(code: string, bits: string, line: number): void;
  /** The same for one character and a `shortKey`. Returns false if it must be left to `change`. */
  changeBit(key: number, char: number): boolean;

  /** Between `$dumpoff` and `$dumpon` nothing was recorded. */
  pause(line: number): void;
}

const LONGEST_WORD = 1 << 24;
const NO_LOGIC = /real|string|event|parameter/;
const SECTIONS = new Set(["$dumpvars", "$dumpall", "$dumpon", "$dumpoff", "$end"]);

export const looksLikeVcd = (text: string): boolean =>
  /^\s*(META .*\s+)?\$(date|version|timescale|comment|scope|var)\s[\s\S]*?\$end\b/.test(text.slice(0, 1 << 20));

/** A code as a number, which spares most changes their strings. -1 if it is too long. */
export function shortKey(bytes: Uint8Array, from = 0, to = bytes.length): number {
  if (to - from > 4) return -1;
  let key = 0;
  for (let at = from; at < to; at++) {
    if (bytes[at] > 127) return -1;
    key = (key << 7) | bytes[at];
  }
  return key;
}

const whole = (time: number | bigint): bigint => (typeof time === "bigint" ? time : BigInt(Math.floor(time)));

const unescaped = (name: string): string => Buffer.from(name, "latin1").toString().replace(/^\\/, "");

export class DumpParser {
  line = 1;
  private rest: Buffer = Buffer.alloc(0);
  private variables: Variable[] | undefined = [];
  private scope: string[] = [];
  /** The words of a declaration or a comment that has not ended. */
  private command?: { readonly words: string[]; readonly line: number };
  /** A vector's value, which waits for its code. Empty for a value that is no logic. */
  private value?: string;
  /** Times have 64 bits, and so may need a bigint. */
  private time: number | bigint = -Infinity;

  constructor(
    private readonly collector: Collector,
    private readonly listener: DumpListener,
  ) {}

  /** A piece may end anywhere. */
  write(piece: Buffer): void {
    const bytes = this.rest.length > 0 ? Buffer.concat([this.rest, piece]) : piece;
    const text = bytes.toString("latin1");
    let start = 0;
    for (let at = 0, end = bytes.length; at < end; at++) {
      const char = bytes[at];
      if (char > 32) continue;
      if (at > start && !this.takeQuickly(bytes, start, at)) this.take(text.slice(start, at));
      if (char === 10) this.line++;
      start = at + 1;
    }
    this.rest = bytes.subarray(start);
    if (this.rest.length > LONGEST_WORD) throw this.error("this word is too long for a VCD file");
  }

  end(): void {
    const [line, isCut] = [this.line, this.rest.length > 0];
    this.write(Buffer.from(" "));
    if (this.command) throw this.collector.error(`${quoted(this.command.words[0])} has no $end`, this.command.line);
    if (this.variables) throw this.error("the file ends before $enddefinitions");
    if (this.value !== undefined)
      throw this.collector.error("the file ends inside a value change", isCut ? line : line - 1);
  }

  private error(text: string): Error {
    return this.collector.error(text, this.line);
  }

  /** Nearly every word is a plain time, or the change of one bit. */
  private takeQuickly(bytes: Uint8Array, from: number, to: number): boolean {
    if (this.variables || this.command || this.value !== undefined || to - from < 2 || to - from > 16) return false;
    const first = bytes[from];
    if (first !== 35) return this.listener.changeBit(shortKey(bytes, from + 1, to), first);
    let time = 0;
    for (let at = from + 1; at < to; at++) {
      const digit = bytes[at] - 48;
      if (digit < 0 || digit > 9) return false;
      time = 10 * time + digit;
    }
    this.advanceTo(time);
    return true;
  }

  private advanceTo(time: number | bigint): void {
    const before = this.time;
    if (time < before) throw this.error(`the time goes back, from ${before} to ${time}`);
    this.time = time;
    if (!(time > before)) return;
    const last = before === -Infinity ? 0 : before;
    const step = typeof time === "number" && typeof last === "number" ? time - last : Number(whole(time) - whole(last));
    this.listener.advance(step, this.line);
  }

  private endHeader(): void {
    const { variables } = this;
    this.variables = undefined;
    if (variables) this.listener.declared(variables, this.line);
  }

  private take(word: string): void {
    // Migen leaves out $enddefinitions.
    if (this.variables?.length && !this.command && /^(\$dumpvars|#\d+)$/.test(word)) this.endHeader();
    const { command, value, listener, line } = this;
    if (value !== undefined) {
      this.value = undefined;
      if (value !== "") listener.change(word, value, line);
    } else if (command) {
      // Some writers leave out the blank before it, which is safe to take only where the words do not matter.
      if (word === "$end" || (word.endsWith("$end") && /^\$(date|version|timescale)$/.test(command.words[0])))
        this.finish(command.words);
      else if (command.words[0] !== "$comment") command.words.push(word);
    } else if (word[0] === "$") {
      if (word === "$dumpoff") listener.pause(line);
      if (!SECTIONS.has(word)) this.command = { words: [word], line };
    } else if (!this.variables) this.takeChange(word);
    // sigrok writes its sample rate before the first declaration.
    else if (this.line > 1) throw this.error(`expected a declaration such as $var, found ${quoted(word)}`);
  }

  private takeChange(word: string): void {
    const [first, rest] = [word[0], word.slice(1)];
    if (first === "#") {
      const time = /^\d{16,40}$/.test(rest) ? BigInt(rest) : rest === "" ? Number.NaN : Number(rest);
      if (typeof time === "number" && !(Math.abs(time) <= Number.MAX_SAFE_INTEGER))
        throw this.error(`${quoted(word)} is no time`);
      this.advanceTo(time);
    } else if ((first === "b" || first === "B") && rest !== "") {
      // PyMTL wrote b0b10.
      this.value = rest[1] === "b" && rest[0] === "0" && rest.length > 2 ? rest.slice(2) : rest;
    } else if ("rRsS".includes(first)) this.value = "";
    else if (rest !== "") this.listener.change(rest, first, this.line);
    else this.value = first;
  }

  private finish([keyword, ...words]: readonly string[]): void {
    this.command = undefined;
    const { variables, scope } = this;
    if (!variables) {
      if (keyword === "$var") throw this.error("$var comes after the end of the declarations");
    } else if (keyword === "$scope") this.scope = [...scope, unescaped(words.slice(1).join(" "))];
    else if (keyword === "$upscope") this.scope = scope.slice(0, -1);
    else if (keyword === "$var") variables.push(this.variableOf(words));
    else if (keyword === "$enddefinitions") this.endHeader();
  }

  private variableOf([type, size, code, ...reference]: readonly string[]): Variable {
    if (reference.length === 0 || !/^\d{1,7}$/.test(size)) throw this.error("expected $var TYPE WIDTH CODE NAME $end");
    if (type === "port")
      throw this.error("this is an extended VCD, of $dumpports, which is not supported. Dump with $dumpvars");
    const [, name, range = ""] = /^(.+?) ?(\[-?\d+(?::-?\d+)?\])?$/s.exec(reference.join(" ")) as RegExpExecArray;
    return {
      scope: this.scope,
      name: unescaped(name),
      range,
      width: Number(size),
      code,
      isLogic: !NO_LOGIC.test(type),
    };
  }
}
