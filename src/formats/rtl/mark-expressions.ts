/** Marks within expressions: the parameters that are used as data, and the calls of functions that have a marked copy. */

import type { Cursor } from "./cursor.js";
import { isDeclaredAs, type ModuleOutline, PARAMETER, type Span } from "./outline.js";
import type { Rewriting } from "./rewriting.js";
import { INDIRECT, markOf, type Sites } from "./sites.js";

export const copyName = (name: string): string => (name[0] === "\\" ? `${name}$marked ` : `${name}$marked`);

export class ExpressionMarker {
  /** The functions that have a marked copy. The plain one stays, for wherever a constant is needed. */
  readonly copied = new Set<string>();

  constructor(
    private readonly cursor: Cursor,
    private readonly module: ModuleOutline,
    private readonly sites: Sites,
  ) {}

  isParameter(name: string): boolean {
    return isDeclaredAs(this.module, name, PARAMETER);
  }

  /** One with z, a real number, a string or a pattern does not pass an XOR unchanged. */
  isMarkable(span: Span): boolean {
    const texts = this.cursor.texts(span);
    return (
      texts.length > 0 &&
      !texts.some(
        (text, i) =>
          /^'.*[zZ?]|^\d.*[.eE]|^\$(rtoi|itor|ceil|floor)/.test(text) || (text === "'" && texts[i + 1] === "{"),
      )
    );
  }

  /** The indices of the span's tokens, but for those where Verilog may need a constant. */
  *dataIn({ from, to }: Span): Generator<number> {
    const { cursor } = this;
    for (let at = from; at < to; at++) {
      const text = cursor.textAt(at);
      const isCall = /^[$\w\\]/.test(text) && cursor.textAt(at + 1) === "(";
      if (text === "[") at = cursor.after(at) - 1;
      else if (isCall && !this.copied.has(text) && !/^\$(un)?signed$/.test(text)) at = cursor.after(at + 1) - 1;
      else if (text === "{") at = this.afterCount(at) - 1;
      // A size before a cast.
      else if (cursor.textAt(cursor.after(at))[0] === "'") at = cursor.after(at) - 1;
      else yield at;
    }
  }

  /** Without `constants`, parameters stay as they are. */
  mark(out: Rewriting, span: Span, constants = true): void {
    const { cursor } = this;
    for (const at of this.dataIn(span)) {
      const text = cursor.textAt(at);
      if (cursor.textAt(at - 1) === ".") continue;
      const from = cursor.textAt(at - 1) === "::" ? at - 2 : at;
      if (from === at && this.copied.has(text) && cursor.textAt(at + 1) === "(")
        out.replace({ from: at, to: at + 1 }, copyName(text));
      if (!constants || !this.isParameter(text)) continue;
      let to = at + 1;
      while (cursor.textAt(to) === "[") to = cursor.after(to);
      // A power needs its constants, and a division without them is huge.
      if ([from - 1, to].some((beside) => /^(\*\*|\/|%|\.)$/.test(cursor.textAt(beside)))) continue;
      const sites = this.constantsBehind([text], true);
      if (sites.length > 0) out.wrap({ from, to }, "(", `${sites.map(markOf).join(" ")} )`);
    }
  }

  /** Past the count of a replication, or else just past the brace. */
  private afterCount(brace: number): number {
    const { cursor } = this;
    for (let at = brace + 1; !/^[,}]?$/.test(cursor.textAt(at)); at = cursor.after(at))
      if (cursor.textAt(at) === "{" && /^[\w)\]'\\]/.test(cursor.textAt(at - 1))) return at;
    return brace + 1;
  }

  /** The sites of the parameters among these words, and of those that they are made from. With `isOwn`, the first gives the very value. */
  constantsBehind(words: readonly string[], isOwn = false): number[] {
    const names = new Set(words.filter((word) => this.isParameter(word)));
    const sites: number[] = [];
    for (const next of names) {
      const declared = this.module.declared.get(next)?.find(({ keyword }) => PARAMETER.test(keyword));
      if (!declared?.value || (isOwn && !this.isMarkable(declared.value))) return [];
      sites.push(this.sites.add("constant", declared) + (isOwn && sites.length === 0 ? 0 : INDIRECT));
      for (const text of this.cursor.texts(declared.value)) if (this.isParameter(text)) names.add(text);
    }
    return sites;
  }

  /** All of an expression, or of a three-state one its conditions and its other branches. */
  markableParts(span: Span): { span: Span; isTest: boolean }[] {
    const { cursor } = this;
    if (this.isMarkable(span)) return [{ span, isTest: false }];
    if (cursor.textAt(span.from) === "(" && cursor.after(span.from) === span.to)
      return this.markableParts({ from: span.from + 1, to: span.to - 1 });
    const asks = cursor.outer(span).find((at) => cursor.textAt(at) === "?");
    if (asks === undefined) return [];
    cursor.at = asks + 1;
    const [test, yes] = [{ from: span.from, to: asks }, cursor.until(":")];
    const branches = [yes, { from: yes.to + 1, to: span.to }].flatMap((branch) => this.markableParts(branch));
    return [...(this.isMarkable(test) ? [{ span: test, isTest: true }] : []), ...branches];
  }
}
