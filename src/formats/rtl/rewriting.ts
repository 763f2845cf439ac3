/** Tokens with insertions and replacements, written out so that each line still leads back to the user's. */

import { range } from "../../support/collections.js";
import type { Span } from "./outline.js";
import type { Token } from "./tokens.js";

export class Rewriting {
  private readonly before = new Map<number, string>();
  private readonly after = new Map<number, string>();
  private readonly replaced = new Map<number, string>();

  constructor(private readonly tokens: readonly Token[]) {}

  /** What is wrapped later lies inside. */
  wrap({ from, to }: Span, opening: string, closing: string): void {
    this.before.set(from, `${this.before.get(from) ?? ""}${opening} `);
    this.after.set(to - 1, ` ${closing}${this.after.get(to - 1) ?? ""}`);
  }

  /** What was wrapped around the span stays. */
  replace({ from, to }: Span, text: string): void {
    for (let at = from; at < to; at++) this.replaced.set(at, at === from ? text : "");
  }

  textOf({ from, to }: Span): string {
    return range(from, to)
      .map((at) => this.at(at))
      .join(" ");
  }

  /** The text, and for each of its lines from 1 a token of the line that it stands for. */
  written(): { text: string; places: Token[] } {
    const [lines, places]: [string[], Token[]] = [[], [this.tokens[0]]];
    for (const [at, token] of this.tokens.entries()) {
      const last = this.tokens[at - 1];
      if (last?.line === token.line && last.file === token.file) lines[lines.length - 1] += ` ${this.at(at)}`;
      else [lines[lines.length], places[places.length]] = [this.at(at), token];
    }
    // Yosys reads a name with dots only without spaces.
    return { text: `${lines.join("\n").replace(/(?<=(?:^| )[A-Za-z_][\w$]*) \. (?=[A-Za-z_])/g, ".")}\n`, places };
  }

  private at(index: number): string {
    return `${this.before.get(index) ?? ""}${this.replaced.get(index) ?? this.tokens[index].text}${this.after.get(index) ?? ""}`;
  }
}
