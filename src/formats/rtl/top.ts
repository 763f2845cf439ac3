/** Which module of the source is the design, and with which parameters. */

import { InputError } from "../../support/errors.js";
import { didYouMean } from "../../support/suggest.js";
import { listed, printable, quoted } from "../../support/words.js";
import type { Cursor } from "./cursor.js";
import { lineOf } from "./mismatches.js";
import { isDeclaredAs, type ModuleOutline } from "./outline.js";

export interface SourceOptions {
  readonly top?: string;
  /** For Verilog source: macros by their names. */
  readonly define?: Readonly<Record<string, string | number>>;
  /** For Verilog source: other values for the top module's parameters. */
  readonly parameter?: Readonly<Record<string, string | number>>;
  /** `statements` reads even a netlist as source. With `gates`, `pins` or `instances`, source is synthesised. */
  readonly sites?: "gates" | "pins" | "instances" | "statements";
}

export function topOf(
  modules: readonly ModuleOutline[],
  cursor: Cursor,
  file: string,
  wanted: string | undefined,
): ModuleOutline {
  const used = new Set(modules.flatMap(({ instantiations }) => instantiations.map(({ type }) => type)));
  const unused = modules.filter(({ name }) => !used.has(name));
  // A test bench has no ports.
  const designs =
    [
      unused.filter(({ from, ports }) => cursor.tokens[from].file === file && ports.length > 0),
      modules.filter(({ from, ports }) => cursor.tokens[from].file === file && ports.length > 0),
      unused,
    ].find(({ length }) => length > 0) ?? [];
  const top = wanted === undefined ? designs.length === 1 && designs[0] : modules.find(({ name }) => name === wanted);
  if (top) return top;
  if (modules.length === 0) throw new InputError("there is no module in this file", { file, line: 1 });
  const cause = wanted === undefined ? "several modules could be the top one" : `there is no module ${quoted(wanted)}`;
  throw new InputError(
    `${cause}. Choose among ${listed(designs.map(({ name }) => printable(name)))} with --top NAME`,
    lineOf(cursor.tokens[designs.at(-1)?.from ?? 0]),
  );
}

/** The modules that the top one needs. */
export function neededBy(top: ModuleOutline, modules: readonly ModuleOutline[]): Set<ModuleOutline> {
  const needed = new Set([top]);
  for (const { instantiations } of needed)
    for (const { type } of instantiations) for (const module of modules) if (module.name === type) needed.add(module);
  return needed;
}

/** They go into a script, so each must be what it seems. */
export function checkedParameters(top: ModuleOutline, given: SourceOptions["parameter"] = {}): Record<string, string> {
  const known = [...top.declared.keys()].filter((name) => isDeclaredAs(top, name, /^parameter$/));
  const entries = Object.entries(given).map(([name, value]) => {
    if (!known.includes(name) || name[0] === "\\")
      throw new InputError(`${printable(top.name)} has no parameter ${quoted(name)}.${didYouMean(name, known)}`, {
        file: "--parameter",
      });
    const text = String(value);
    if (/^-\d+$/.test(text)) return [name, `32'sd${Number(text) >>> 0}`];
    if (/^(\d+|\d*'s?[bodh][\da-f_]+|"[\w.-]*")$/i.test(text)) return [name, text];
    throw new InputError(`${name} needs a number such as 8 or 4'hF, or a word in quotes, not ${quoted(text)}`, {
      file: "--parameter",
    });
  });
  return Object.fromEntries(entries);
}
