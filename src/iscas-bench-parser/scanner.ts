import { type BenchName, BenchSyntaxError } from "./syntax.js";

const [LF, CR, SPACE, HASH, NO_BREAK_SPACE, BYTE_ORDER_MARK] = [10, 13, 32, 35, 0xa0, 0xfeff];

const PUNCTUATION = new Uint8Array(128);
for (const char of "(),=#") PUNCTUATION[char.charCodeAt(0)] = 1;

const isBlank = (code: number): boolean => code <= SPACE || code === NO_BREAK_SPACE || code === BYTE_ORDER_MARK;

/** Splits `.bench` text into names and punctuation. A name is any run of other visible characters. */
export class Scanner {
  private at = 0;
  private line = 1;
  private lineStart = 0;

  constructor(private readonly text: string) {}

  /** Skips blanks and comments, up to the end of the line or beyond it. Returns whether a token follows. */
  skip(acrossLines: boolean): boolean {
    const { text } = this;
    for (let inComment = false; this.at < text.length; this.at++) {
      const code = text.charCodeAt(this.at);
      if (code === LF || code === CR) {
        if (!acrossLines) return false;
        inComment = false;
        if (code === LF || text.charCodeAt(this.at + 1) !== LF) this.line++;
        this.lineStart = this.at + 1;
      } else if (code === HASH) inComment = true;
      else if (!inComment && !isBlank(code)) return true;
    }
    return false;
  }

  /** Takes the punctuation mark if it comes next on this line. */
  accept(mark: string): boolean {
    if (!this.skip(false) || this.text[this.at] !== mark) return false;
    this.at++;
    return true;
  }

  expect(mark: string, what: string): void {
    if (!this.accept(mark)) throw this.unexpected(what);
  }

  name(what: string): BenchName {
    this.skip(false);
    const { at, line } = this;
    const end = this.endOfName();
    if (end === at) throw this.unexpected(what);
    this.at = end;
    return { text: this.text.slice(at, end), line, column: at - this.lineStart + 1 };
  }

  unexpected(what: string): BenchSyntaxError {
    const more = this.skip(false);
    const token = this.text.slice(this.at, Math.min(Math.max(this.endOfName(), this.at + 1), this.at + 40));
    const found = more ? JSON.stringify(token) : `the end of the ${this.at < this.text.length ? "line" : "file"}`;
    return new BenchSyntaxError(`expected ${what}, found ${found}`, this.line, this.at - this.lineStart + 1);
  }

  private endOfName(): number {
    let end = this.at;
    for (; end < this.text.length; end++) {
      const code = this.text.charCodeAt(end);
      if (isBlank(code) || (code < 128 && PUNCTUATION[code])) break;
    }
    return end;
  }
}
