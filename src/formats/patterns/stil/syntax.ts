/** STIL (IEEE 1450) as a tree of statements. Every block has the same shape, so no keyword is known here. */
import { InputError } from "../../../support/errors.js";
import { formatNumber, quoted } from "../../../support/words.js";
import { lineCounter } from "../../text.js";

export interface Statement {
  /** As written, with their quotes. */
  readonly words: readonly string[];
  /** What follows `=`. */
  readonly value?: string;
  readonly block?: readonly Statement[];
  /** The number in a label such as `"pattern 7":`, or in an annotation that says as much. */
  readonly pattern?: number;
  readonly line: number;
}

/** Throws an error at a statement. */
export type Refuse = (reason: string, at: { readonly line: number }) => never;

export const refuser =
  (file: string): Refuse =>
  (reason, { line }) => {
    throw new InputError(reason, { file, line });
  };

export const bare = (word = ""): string => word.replaceAll('"', "");

export const named = (block: readonly Statement[] | undefined, keyword: string): Statement[] =>
  block?.filter(({ words }) => words[0] === keyword) ?? [];

const MOST_DEPTH = 100;
const MOST_DATA = 10_000_000;
const BLANKS = /\s*/y;
const WORD = /'[^']*'|!|(?:"[^"\r\n]*"|[^\s{};:="'/!]+|\/(?![/*])){1,99}/y;
const DATA = /[^;{}"'/=]*/y;
const LINE_COMMENT = /[^\r\n]*/y;
const ANNOTATION = /Ann\s*\{\*/y;
const NUMBERED = /^\s*(?:chain[ _])?pattern[ _:]\s*(\d+)/i;

class Parser {
  private at = 0;
  private pattern?: number;
  private readonly lineAt: (offset: number) => number;

  constructor(
    private readonly text: string,
    private readonly refuse: Refuse,
  ) {
    this.lineAt = lineCounter(text);
  }

  block(depth: number, opened?: { line: number }): Statement[] {
    if (depth > MOST_DEPTH) this.fail(`blocks nest more than ${MOST_DEPTH} deep, which is the limit`);
    const statements: Statement[] = [];
    for (;;) {
      const char = this.peek();
      if (char === "")
        return opened ? this.refuse("this block is never closed: is the file cut short?", opened) : statements;
      if (char === "}" && !opened) this.fail("this } closes nothing");
      if (char === "}" || char === ";") this.at++;
      else statements.push(this.statement(depth));
      if (char === "}") return statements;
    }
  }

  private statement(depth: number): Statement {
    let line = this.lineAt(this.at);
    const words: string[] = [];
    let value: string | undefined;
    for (;;) {
      const char = this.peek();
      if (words.length === 0) line = this.lineAt(this.at);
      if (char === ";" || char === "{") {
        const { pattern } = this;
        this.pattern = undefined;
        this.at++;
        return { words, value, pattern, line, block: char === "{" ? this.block(depth + 1, { line }) : undefined };
      }
      if (char === "}" && words.length === 0) return { words, line };
      if (char === "" || char === "}" || value !== undefined)
        this.refuse("this statement lacks its closing ;", { line });
      if (char === ":" || char === "=") this.at++;
      if (char === ":") this.noteNumber(bare(words.splice(0).join(" ")));
      else if (char === "=") value = this.value();
      else words.push(this.word());
    }
  }

  private word(): string {
    return this.take(WORD) || this.fail("this quote is never closed");
  }

  private value(): string {
    if (this.peek() === "'" || this.peek() === '"') return this.word();
    let data = "";
    for (let piece = this.take(DATA); piece !== ""; piece = this.take(DATA)) {
      data += piece;
      this.peek();
    }
    return data;
  }

  /** The next character that counts. */
  private peek(): string {
    const { text } = this;
    for (;;) {
      this.take(BLANKS);
      const char = text.charAt(this.at);
      if (char === "/" && text[this.at + 1] === "/") this.take(LINE_COMMENT);
      else if (char === "/" && text[this.at + 1] === "*") this.through("*/", "comment");
      else if (char === "A" && this.take(ANNOTATION)) this.noteNumber(this.through("*}", "annotation"));
      else return char;
    }
  }

  private noteNumber(label: string): void {
    const digits = NUMBERED.exec(label)?.[1];
    if (digits) this.pattern = Number(digits);
  }

  private through(closing: string, what: string): string {
    const [start, end] = [this.at, this.text.indexOf(closing, this.at)];
    if (end < 0) this.fail(`this ${what} is never closed`);
    this.at = end + closing.length;
    return this.text.slice(start, end);
  }

  private take(pattern: RegExp): string {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0] ?? "";
    this.at += found.length;
    return found;
  }

  private fail(reason: string): never {
    return this.refuse(reason, { line: this.lineAt(this.at) });
  }
}

export const parseStil = (text: string, refuse: Refuse): Statement[] => new Parser(text, refuse).block(0);

/** The waveform characters of an assignment, with `\r` repeats written out. A `\j` is left for the caller to see. */
export function charactersOf(assignment: Statement, refuse: Refuse): string {
  const { value = refuse('expected an assignment, such as "a"=0;', assignment) } = assignment;
  let length = 0;
  return value
    .replace(/\\r(\d+)\s+([^\s\\]+)|\\(.?)/g, (found, times?: string, run = "", letter = "") => {
      if (letter === "j" || letter === "w") return "";
      if (!times)
        refuse(`${quoted(found)} in vector data is not supported: only characters and \\r repeats are`, assignment);
      length += Number(times) * run.length;
      if (length > MOST_DATA)
        refuse(`this repeats to more than ${formatNumber(MOST_DATA)} characters, which is the limit`, assignment);
      return run.repeat(Number(times));
    })
    .replace(/\s+/g, "");
}
