/** `ifdef, `define without arguments, and `include. Lines keep their numbers, and what is not known is left in place. */
import { InputError, type Place } from "../../../support/errors.js";
import { formatNumber, quoted } from "../../../support/words.js";
import { lineCounter } from "../../text.js";

export interface SourceText {
  readonly file: string;
  readonly text: string;
}

/** Gives nothing for a file that has been read already. */
export type Includer = (path: string, from: Place) => SourceText | undefined;

const ANY = /`(ifn?def|elsif|else|endif|define|undef|include)\b/;
const PIECE = /\/\/[^\r\n]*|\/\*[\s\S]*?(?:\*\/|$)|"(?:[^"\\\n]|\\.){0,9999}"|\\\S+|`(\w+)/g;
const NAME = /[ \t]*(\w+)/y;
const PATH = /[ \t]*"([^"\r\n]+)"/y;
const BODY = /(?:\\\r?\n|\/(?![/*])|[^\r\n/]){0,9999}/y;
const MOST_EXPANDED = 50_000_000;
const MOST_LEVELS = 50;

export class Preprocessor {
  private readonly macros: Map<string, string | undefined>;
  private expanded = 0;

  constructor(
    private readonly include: Includer,
    predefined: readonly string[] = [],
  ) {
    this.macros = new Map(predefined.map((name) => [name, ""]));
  }

  /** The file, and then those that it includes. */
  run(source: SourceText, depth = 0): SourceText[] {
    const { macros } = this;
    const { file, text } = source;
    if (!text.includes("`") || (macros.size === 0 && !ANY.test(text))) return [source];
    const lineAt = lineCounter(text);
    const [kept, included]: [string[], SourceText[]] = [[], []];
    const open: { isOn: boolean; wasOn: boolean; line: number }[] = [];
    let at = 0;
    const blankTo = (end: number): void => {
      kept.push(` ${text.slice(at, end).replace(/[^\r\n]+/g, "")}`);
      at = end;
    };
    for (const { 0: whole, 1: word, index } of text.matchAll(PIECE)) {
      if (word === undefined || index < at) continue;
      const place = { file, line: lineAt(index) };
      const isOn = open.at(-1)?.isOn ?? true;
      if (isOn) kept.push(text.slice(at, index));
      else blankTo(index);
      at = index;
      let end = index + whole.length;
      const take = (pattern: RegExp, what: string): string => {
        pattern.lastIndex = end;
        const found = pattern.exec(text);
        if (!found) throw new InputError(`expected ${what} after ${whole}`, place);
        end = pattern.lastIndex;
        return found[1] ?? found[0];
      };
      if (word === "ifdef" || word === "ifndef") {
        const holds = macros.has(take(NAME, "a name")) === (word === "ifdef");
        open.push({ isOn: isOn && holds, wasOn: !isOn || holds, line: place.line });
      } else if (word === "else" || word === "elsif" || word === "endif") {
        const last = word === "endif" ? open.pop() : open.at(-1);
        if (!last) throw new InputError(`this ${whole} follows no \`ifdef`, place);
        last.isOn = (word !== "elsif" || macros.has(take(NAME, "a name"))) && !last.wasOn;
        last.wasOn ||= last.isOn;
      } else if (!isOn) continue;
      else if (word === "undef") macros.delete(take(NAME, "a name"));
      else if (word === "define") {
        const [name, body] = [take(NAME, "a name"), take(BODY, "its text")];
        macros.set(name, body.startsWith("(") ? undefined : body.replace(/\\\r?\n/g, " ").trim());
      } else if (word === "include") {
        const path = take(PATH, "a path in quotes");
        if (depth >= MOST_LEVELS)
          throw new InputError(`${quoted(path)} is included more than ${MOST_LEVELS} deep, which is the limit`, place);
        const inner = this.include(path, place);
        if (inner) included.push(...this.run(inner, depth + 1));
      } else {
        kept.push(this.expand(whole, place, 0));
        at = end;
        continue;
      }
      blankTo(end);
    }
    if (open.length > 0) throw new InputError("this `ifdef has no `endif", { file, line: open[0].line });
    return [{ file, text: kept.join("") + text.slice(at) }, ...included];
  }

  private expand(use: string, place: Place, depth: number): string {
    const body = this.macros.get(use.slice(1));
    if (body === undefined) return use;
    this.expanded += body.length + 20;
    if (depth > MOST_LEVELS || this.expanded > MOST_EXPANDED)
      throw new InputError(
        `macros nest more than ${MOST_LEVELS} deep or give more than ${formatNumber(MOST_EXPANDED)} characters, which is the limit`,
        place,
      );
    return body.replace(/`\w+/g, (inner) => this.expand(inner, place, depth + 1));
  }
}
