/** Moving through tokens by their brackets. */

import { InputError } from "../../support/errors.js";
import { quoted } from "../../support/words.js";
import type { Span } from "./outline.js";
import type { Token } from "./tokens.js";

const [OPENING, CLOSING] = [new Set("([{"), new Set(")]}")];

export class Cursor {
  at = 0;

  constructor(readonly tokens: readonly Token[]) {}

  get text(): string {
    return this.textAt(this.at);
  }

  textAt(index: number): string {
    return this.tokens[index]?.text ?? "";
  }

  accept(...texts: string[]): boolean {
    return texts.includes(this.text) && ++this.at > 0;
  }

  expect(text: string): void {
    if (!this.accept(text)) throw this.unexpected(`"${text}"`);
  }

  unexpected(what: string): InputError {
    const found = this.at < this.tokens.length ? quoted(this.text) : "the end of the file";
    return new InputError(`expected ${what}, found ${found}`, this.tokens[this.at] ?? this.tokens.at(-1));
  }

  /** Just after this token, or after the partner of the bracket that it opens. */
  after(index: number): number {
    let [at, depth] = [index, 0];
    do {
      if (at >= this.tokens.length && depth > 0)
        throw new InputError(`this "${this.textAt(index)}" is never closed`, this.tokens[index]);
      depth += Number(OPENING.has(this.textAt(at))) - Number(CLOSING.has(this.textAt(at)));
      at++;
    } while (depth > 0);
    return at;
  }

  /** What is inside the brackets that open here. */
  brackets(): Span {
    if (this.text !== "(") throw this.unexpected('"("');
    const from = this.at + 1;
    this.at = this.after(this.at);
    return { from, to: this.at - 1 };
  }

  /** Up to one of these, outside brackets and conditional expressions. */
  until(...ends: string[]): Span {
    const from = this.at;
    for (let asked = 0; !ends.includes(this.text) || (this.text === ":" && asked > 0); this.at = this.after(this.at)) {
      if (/^(|end|endmodule|endcase|begin)$/.test(this.text) && !ends.includes(this.text))
        throw this.unexpected(`"${ends.at(-1)}"`);
      asked += Number(this.text === "?") - Number(this.text === ":");
    }
    return { from, to: this.at };
  }

  /** The indices in a span that lie outside its brackets. An opening one is among them. */
  outer({ from, to }: Span): number[] {
    const indices: number[] = [];
    for (let at = from; at < to; at = this.after(at)) indices.push(at);
    return indices;
  }

  /** The parts of a span between these separators. */
  split(span: Span, separators = [","]): Span[] {
    const cuts = this.outer(span).filter((at) => separators.includes(this.textAt(at)));
    return span.from === span.to
      ? []
      : [span.from - 1, ...cuts].map((before, i) => ({ from: before + 1, to: cuts[i] ?? span.to }));
  }

  texts({ from, to }: Span): string[] {
    return this.tokens.slice(from, to).map(({ text }) => text);
  }

  /** A delay such as `#1`, `#1ns` or `#(T)`. */
  skipDelay(): void {
    if (!this.accept("#")) return;
    this.at = this.after(this.at);
    if (/^([munpf]s|'.*)$/.test(this.text) && this.tokens[this.at].start === this.tokens[this.at - 1].end) this.at++;
  }

  /** The `: name` after a `begin` or an `end`. */
  skipLabel(): void {
    if (this.accept(":")) this.at++;
  }
}
