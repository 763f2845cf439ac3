/**
 * Verilog source as tokens, after its directives and macros. Each token keeps the place that the user would look at, which
 * for the text of a macro is where that is used. Comments and attributes are dropped, and so is what synthesis is told to
 * pass over.
 */

import { InputError, type Place } from "../../support/errors.js";
import { didYouMean } from "../../support/suggest.js";
import { formatNumber, printable } from "../../support/words.js";
import type { SourceText } from "../netlists/verilog/directives.js";
import { lineCounter } from "../text.js";

export interface Token {
  readonly text: string;
  readonly file: string;
  readonly line: number;
  readonly column: number;
  /** Where it lies in its file. */
  readonly start: number;
  readonly end: number;
}

interface Macro {
  readonly parameters?: readonly (readonly [name: string, byDefault: readonly Token[]])[];
  readonly body: readonly Token[];
}

const TOKEN = new RegExp(
  [
    /\/\/[^\r\n]*|\/\*[\s\S]*?(?:\*\/|$)|\(\*(?!\s*\))[\s\S]*?\*\)/,
    /\\\r?\n|\\\S+|``|`"|[`$A-Za-z_][\w$]*|"(?:[^"\\\n]|\\.)*"/,
    /'[sS]?[bodhBODH][ \t]*[\w?]+|'[01xzXZ]\b|\d[\d_]*(?:\.\d+)?(?:[eE][-+]?\d+)?/,
    /<<<=|>>>=|<<<|>>>|[=!]==|[=!]=\?|<<=|>>=|[-+*/%&|^<>=!]=|[-+]:|\+\+|--|\*\*|<<|>>|&&|\|\||~[&|^]|\^~|->|::|\.\*|\S/,
  ]
    .map(({ source }) => source)
    .join("|"),
  "g",
);
const TRANSLATE = /^\/[/*]\s*(?:synopsys|synthesis|pragma)\s+translate_(on|off)/;
const WHOLE_LINE = /^`(timescale|default_nettype|line|pragma|unconnected_drive|begin_keywords)$/;
const WITHOUT_EFFECT = /^`(resetall|(end)?celldefine|nounconnected_drive|end_keywords|(end)?protect)$/;
const [MOST_LEVELS, MOST_TOKENS] = [50, 10_000_000];

export const isName = ({ text }: Token): boolean => /^[A-Za-z_\\]/.test(text);

function lexed({ file, text }: SourceText): Token[] {
  const [tokens, lineAt]: [Token[], (offset: number) => number] = [[], lineCounter(text)];
  const ending = text.includes("\n") ? "\n" : "\r";
  let [isOn, line, lineStart] = [true, 1, 0];
  for (const { 0: found, index: start } of text.matchAll(TOKEN)) {
    if (lineAt(start) !== line) [line, lineStart] = [lineAt(start), text.lastIndexOf(ending, start) + 1];
    if (/^(\/[/*]|\(\*)/.test(found)) {
      if (found[1] === "*" && found[0] === "/" && !found.endsWith("*/"))
        throw new InputError('this "/*" is never closed', { file, line });
      isOn = (TRANSLATE.exec(found)?.[1] ?? (isOn ? "on" : "off")) === "on";
    } else if (isOn)
      tokens.push({ text: found, file, line, column: start - lineStart + 1, start, end: start + found.length });
  }
  return tokens;
}

const NEW_KEYWORDS = new Set(
  `alias assert assume before bind bins bit break byte checker class clocking const constraint context continue cover cross
  dist do enum expect export extern final global import inside int interface join_any let local logic longint matches modport new
  null package packed priority program property protected pure rand ref restrict return sequence shortint soft solve static
  string strong struct super tagged this type typedef union unique var virtual void weak wildcard with within`.split(
    /\s+/,
  ),
);

/** Yosys reads all as SystemVerilog. Those of its keywords that a file declares as names are escaped. */
function withOldNames(tokens: readonly Token[]): Token[] {
  const isDeclared = (at: number): boolean =>
    /^(\]|,|wire|reg|input|output|inout|integer|parameter|localparam)$/.test(tokens[at - 1]?.text) &&
    /^[,;)=]$/.test(tokens[at + 1]?.text);
  const names = new Set(tokens.flatMap(({ text }, at) => (NEW_KEYWORDS.has(text) && isDeclared(at) ? text : [])));
  return tokens.map((token) => (names.has(token.text) ? { ...token, text: `\\${token.text}` } : token));
}

const isContinuation = ({ text }: Token): boolean => /^\\\r?\n/.test(text);

/** The parts of a list in brackets that opens at `from`, and where it ends. */
function listAt(tokens: readonly Token[], from: number): [parts: Token[][], end: number] {
  const parts: Token[][] = [[]];
  for (let at = from + 1, depth = 0; at < tokens.length; at++) {
    const { text } = tokens[at];
    if (depth === 0 && text === ")") return [parts, at + 1];
    depth += Number("([{".includes(text)) - Number(")]}".includes(text));
    if (depth === 0 && text === ",") parts.push([]);
    else parts[parts.length - 1].push(tokens[at]);
  }
  throw new InputError('this "(" is never closed', tokens[from]);
}

export class Lexer {
  readonly tokens: Token[] = [];
  /** The text of each file that was read. */
  readonly files = new Map<string, string>();
  private readonly macros = new Map<string, Macro>();

  constructor(
    private readonly include: (path: string, from: Place) => SourceText,
    defines: Readonly<Record<string, string>>,
  ) {
    for (const [name, text] of Object.entries({ SYNTHESIS: "1", ...defines }))
      this.macros.set(name, { body: lexed({ file: "--define", text }) });
  }

  read(source: SourceText, depth = 0): void {
    this.files.set(source.file, source.text);
    const tokens = lexed(source);
    this.run(/\.svh?$/.test(source.file) ? tokens : withOldNames(tokens), depth);
  }

  private run(tokens: readonly Token[], depth: number): void {
    const open: { isOn: boolean; wasOn: boolean; at: Token }[] = [];
    for (let at = 0; at < tokens.length; ) {
      const token = tokens[at++];
      const { text } = token;
      const isOn = open.at(-1)?.isOn ?? true;
      const operand = (): string => {
        if (tokens[at]?.line !== token.line) throw new InputError(`${text} needs a name after it`, token);
        return tokens[at++].text;
      };
      if (text[0] !== "`") {
        if (isOn && !isContinuation(token)) this.emit(token);
      } else if (text === "`ifdef" || text === "`ifndef") {
        const holds = this.macros.has(operand()) === (text === "`ifdef");
        open.push({ isOn: isOn && holds, wasOn: !isOn || holds, at: token });
      } else if (text === "`else" || text === "`elsif" || text === "`endif") {
        const last = text === "`endif" ? open.pop() : open.at(-1);
        if (!last) throw new InputError(`this ${text} follows no \`ifdef`, token);
        last.isOn = (text !== "`elsif" || this.macros.has(operand())) && !last.wasOn;
        last.wasOn ||= last.isOn;
      } else if (text === "`define" || WHOLE_LINE.test(text)) {
        const rest: Token[] = [];
        for (let { line } = token; tokens[at]?.line === line; at++) {
          if (isContinuation(tokens[at])) line++;
          else rest.push(tokens[at]);
        }
        if (isOn && text === "`define") this.define(token, rest);
      } else if (!isOn || WITHOUT_EFFECT.test(text)) continue;
      else if (depth >= MOST_LEVELS)
        throw new InputError(`macros and files nest more than ${MOST_LEVELS} deep here, which is the limit`, token);
      else if (text === "`undef") this.macros.delete(operand());
      else if (text === "`include") {
        const path = operand();
        this.read(this.include((this.macros.get(path.slice(1))?.body[0]?.text ?? path).slice(1, -1), token), depth + 1);
      } else at = this.expand(tokens, at, depth);
    }
    if (open.length > 0) throw new InputError("this `ifdef has no `endif", open[0].at);
  }

  private emit(token: Token): void {
    if (this.tokens.push(token) > MOST_TOKENS)
      throw new InputError(`the source has more than ${formatNumber(MOST_TOKENS)} tokens, which is the limit`, token);
  }

  private define(directive: Token, [name, ...rest]: readonly Token[]): void {
    if (!name) throw new InputError("`define needs a name after it", directive);
    if (rest[0]?.text !== "(" || rest[0].start !== name.end) return void this.macros.set(name.text, { body: rest });
    const [parts, end] = listAt(rest, 0);
    const parameters = parts.flatMap((part) => (part.length > 0 ? [[part[0].text, part.slice(2)] as const] : []));
    this.macros.set(name.text, { parameters, body: rest.slice(end) });
  }

  /** The macro's name is just before `from`. Returns where its use ends. */
  private expand(tokens: readonly Token[], from: number, depth: number): number {
    const use = tokens[from - 1];
    const macro = this.macros.get(use.text.slice(1));
    if (!macro)
      throw new InputError(
        `the macro ${printable(use.text)} is not defined.${didYouMean(use.text.slice(1), this.macros.keys()) || " Give it with --define NAME=VALUE"}`,
        use,
      );
    if (macro.parameters && tokens[from]?.text !== "(")
      throw new InputError(`the macro ${use.text} needs its arguments`, use);
    const [given, end] = macro.parameters ? listAt(tokens, from) : [[], from];
    const values = new Map(
      macro.parameters?.map(([name, byDefault], i) => [name, given[i]?.length ? given[i] : byDefault]),
    );
    const texts: string[] = [];
    let isPasted = false;
    for (const { text } of macro.body.flatMap((token) => values.get(token.text) ?? token)) {
      if (isPasted) texts[texts.length - 1] += text;
      else if (text !== "``") texts.push(text);
      isPasted = text === "``";
    }
    this.run(
      texts.map((text) => ({ ...use, text, end: tokens[end - 1].end })),
      depth + 1,
    );
    return end;
  }
}
