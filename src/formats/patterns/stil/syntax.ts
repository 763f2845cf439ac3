/** STIL (IEEE 1450) as a tree of statements. Every block has the same shape, so no keyword is known here. */
import { InputError } from "../../../support/errors.js";
import type { LongText, Piece } from "../../long-text.js";

export interface At {
  readonly line: number;
  /** If it is an included one. */
  readonly file?: string;
}

export interface Statement extends At {
  /** As written, with their quotes. */
  readonly words: readonly string[];
  /** What follows `=`. */
  readonly value?: string;
  readonly block?: readonly Statement[];
  /** In place of a Pattern's block, which is nearly all of a file: its statements, parsed as they are drawn. */
  readonly stream?: () => Iterable<Statement>;
  /** The number in a label such as `"pattern 7":`, or in an annotation that says as much. */
  readonly pattern?: number;
}

/** Throws an error at a statement. */
export type Refuse = (reason: string, at: At) => never;

export const refuser =
  (own: string): Refuse =>
  (reason, { line, file = own }) => {
    throw new InputError(reason, { file, line });
  };

export const bare = (word = ""): string => word.replaceAll('"', "");
export const named = (block: readonly Statement[] | undefined, keyword: string): Statement[] =>
  block?.filter(({ words }) => words[0] === keyword) ?? [];

/** What the parsers of a file and of those that it includes share. */
export interface Reading {
  readonly refuse: Refuse;
  readonly include: (name: string, at: At) => LongText;
  characters: number;
}

const MOST_DEPTH = 100;
const WORD = /'[^']*'|!|(?:"[^"\r\n]*"|[^\s{};:="'/!]+|\/(?![/*])){1,99}/y;
const DATA = /[^;{}"'/=]*/y;
const BLANKS = /\s+/y;
const LINE_COMMENT = /[^\r\n]*/y;
const ANNOTATION = /Ann\s*\{\*/y;
/** Up to a character that may open or close a block, a comment or an annotation. */
const PLAIN = /(?:[^{}"'/A]+|"[^"\r\n]*"|'[^']*'|\/(?![/*])|A(?!nn\s*\{\*)){0,999}/y;
const NUMBERED = /^\s*(?:chain[ _])?pattern[ _:]\s*(\d+)/i;

/** `"name"=data;`, which is most of a file. */
const ASSIGNMENT = /("[^"\r\n]*"|\w+) ?= ?([^\s;{}"'/=][^;{}"'/=]*);/y;
/** What a pattern may need to see beyond the end of its match. */
const LOOK_AHEAD = 4096;

/** Where a parser stands: in a window on the text, after which come more pieces. */
interface Position extends Piece {
  readonly at: number;
  readonly line: number;
}

class Parser {
  private pattern?: number;
  private text: string;
  private more: Piece["next"];
  private at: number;
  private lineNumber: number;
  private nextBreak: number;

  constructor(
    private readonly reading: Reading,
    private readonly lineEnd: string,
    private readonly file: string | undefined,
    from: Position,
  ) {
    ({ text: this.text, next: this.more, at: this.at, line: this.lineNumber } = from);
    this.nextBreak = this.text.indexOf(lineEnd, this.at);
  }

  /** Lets go of what has been read, and at least doubles the rest. Returns whether there was more. */
  private slide(): boolean {
    if (!this.more) return false;
    this.lineNumber = this.line;
    const parts = [this.text.slice(this.at)];
    for (let added = 0; this.more && added <= parts[0].length; added += parts[parts.length - 1].length) {
      const piece: Piece = this.more();
      parts.push(piece.text);
      this.more = piece.next;
    }
    this.text = parts.join("");
    this.at = 0;
    this.nextBreak = this.text.indexOf(this.lineEnd);
    return true;
  }

  private get line(): number {
    for (; this.nextBreak >= 0 && this.nextBreak < this.at; this.lineNumber++)
      this.nextBreak = this.text.indexOf(this.lineEnd, this.nextBreak + 1);
    return this.lineNumber;
  }

  /** Up to the end of the block that was opened on that line, or else of the file. */
  *statements(depth: number, opened?: number, includes = 0): Generator<Statement> {
    for (let at = this.next(depth, opened); at; at = this.next(depth, opened)) {
      if (at.words[0] === "Include") yield* this.included(at, depth, includes);
      else if (at.words[0] !== "STIL") yield at;
    }
  }

  private included(at: Statement, depth: number, includes: number): Iterable<Statement> {
    const { reading } = this;
    if (includes >= MOST_DEPTH) reading.refuse("the files include each other without end", at);
    const { file, size, lineEnd, first } = reading.include(bare(at.words[1]), at);
    reading.characters += size;
    return new Parser(reading, lineEnd, file, { ...first, at: 0, line: 1 }).statements(depth, undefined, includes + 1);
  }

  private block(depth: number, opened: number): Statement[] {
    if (depth > MOST_DEPTH) this.fail(`blocks nest more than ${MOST_DEPTH} deep, which is the limit`);
    const statements: Statement[] = [];
    for (let at = this.next(depth, opened); at; at = this.next(depth, opened)) {
      if (at.words[0] !== "Include") statements.push(at);
      else for (const inner of this.included(at, depth, 0)) statements.push(inner);
    }
    return statements;
  }

  private next(depth: number, opened?: number): Statement | undefined {
    for (let char = this.peek(); ; char = this.peek()) {
      if (char === "") return opened ? this.unclosed(opened) : undefined;
      if (char === "}" && !opened) this.fail("this } closes nothing");
      if (char !== "}" && char !== ";") return this.statement(depth);
      this.at++;
      if (char === "}") return undefined;
    }
  }

  private statement(depth: number): Statement {
    let { line, file } = this;
    ASSIGNMENT.lastIndex = this.at;
    const plain = this.pattern === undefined && ASSIGNMENT.exec(this.text);
    if (plain) {
      this.at = ASSIGNMENT.lastIndex;
      return { words: [plain[1]], value: plain[2], pattern: undefined, line, file, block: undefined };
    }
    const words: string[] = [];
    let value: string | undefined;
    for (;;) {
      const char = this.peek();
      if (words.length === 0) line = this.line;
      if (char === ";" || char === "{") {
        const { pattern } = this;
        this.pattern = undefined;
        this.at++;
        if (char === "{" && depth === 0 && words[0] === "Pattern")
          return { words, line, file, stream: this.skip(line) };
        return { words, value, pattern, line, file, block: char === "{" ? this.block(depth + 1, line) : undefined };
      }
      if (char === "}" && words.length === 0) return { words, line, file };
      if (char === "" || char === "}" || value !== undefined) this.fail("this statement lacks its closing ;", line);
      if (char === ":" || char === "=") this.at++;
      if (char === ":") this.noteNumber(bare(words.splice(0).join(" ")));
      else if (char === "=") value = this.value();
      else words.push(this.word());
    }
  }

  /** Passes over the block that has just been opened, and gives what will parse it. */
  private skip(opened: number): () => Iterable<Statement> {
    const { reading, text, more: next, file, lineEnd, at, line } = this;
    for (let depth = 1; depth > 0; ) {
      this.pass(PLAIN);
      const char = this.peek();
      if (char === "") this.unclosed(opened);
      if (char === "{" || char === "}") [depth, this.at] = [depth + (char === "{" ? 1 : -1), this.at + 1];
      else if (char === '"' || char === "'") this.word();
    }
    this.pattern = undefined;
    return () => new Parser(reading, lineEnd, file, { text, next, at, line }).statements(1, opened);
  }

  private word(): string {
    for (;;) {
      const word = this.take(WORD);
      if (word !== "") return word;
      if (!this.slide()) this.fail("this quote is never closed");
    }
  }

  private value(): string {
    const first = this.peek();
    if (first === "'" || first === '"') return this.word();
    let data = "";
    for (let piece = this.take(DATA); piece !== ""; piece = this.peek() === ";" ? "" : this.take(DATA)) data += piece;
    return data;
  }

  /** The next character that counts. */
  private peek(): string {
    for (;;) {
      if (this.text.length - this.at < LOOK_AHEAD) this.slide();
      const { text } = this;
      const char = text.charAt(this.at);
      if (char === " " || char === "\n") this.at++;
      else if ((char < " " || char > "~") && this.pass(BLANKS)) continue;
      else if (char === "/" && text[this.at + 1] === "/") this.pass(LINE_COMMENT);
      else if (char === "/" && text[this.at + 1] === "*") this.through("*/", "comment");
      else if (char === "A" && this.pass(ANNOTATION)) this.noteNumber(this.through("*}", "annotation"));
      else return char;
    }
  }

  private noteNumber(label: string): void {
    const digits = NUMBERED.exec(label)?.[1];
    if (digits) this.pattern = Number(digits);
  }

  private through(closing: string, what: string): string {
    while (!this.text.includes(closing, this.at)) if (!this.slide()) this.fail(`this ${what} is never closed`);
    const [start, end] = [this.at, this.text.indexOf(closing, this.at)];
    this.at = end + closing.length;
    return this.text.slice(start, end);
  }

  /** Where a match from here ends, or -1. One that comes near the window's end might go on, and is tried again. */
  private endOf(pattern: RegExp): number {
    for (;;) {
      pattern.lastIndex = this.at;
      if (!pattern.test(this.text)) return -1;
      const end = pattern.lastIndex;
      if (this.text.length - end >= LOOK_AHEAD || !this.slide()) return end;
    }
  }

  private pass(pattern: RegExp): boolean {
    const end = this.endOf(pattern);
    if (end >= 0) this.at = end;
    return end >= 0;
  }

  private take(pattern: RegExp): string {
    const end = this.endOf(pattern);
    if (end < 0) return "";
    const taken = this.text.slice(this.at, end);
    this.at = end;
    return taken;
  }

  private unclosed(line: number): never {
    return this.fail("this block is never closed: is the file cut short?", line);
  }

  private fail(reason: string, line = this.line): never {
    return this.reading.refuse(reason, { line, file: this.file });
  }
}

export const parseStil = ({ first, lineEnd }: LongText, reading: Reading): Statement[] => [
  ...new Parser(reading, lineEnd, undefined, { ...first, at: 0, line: 1 }).statements(0),
];
