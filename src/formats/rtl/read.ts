/** A circuit from Verilog source. */

import type { Circuit } from "../../circuit/circuit.js";
import { InputError, located, type Place } from "../../support/errors.js";
import { didYouMean } from "../../support/suggest.js";
import { listed, printable, quoted } from "../../support/words.js";
import { Library } from "../netlists/cells/library.js";
import { includeNothing } from "../netlists/libraries.js";
import type { SourceText } from "../netlists/verilog/directives.js";
import { circuitOfModules } from "../netlists/verilog/flatten.js";
import { modulesOfJson } from "../netlists/yosys-json.js";
import { bitOf } from "../observations/buses.js";
import { stemOf } from "../source.js";
import { Cursor } from "./cursor.js";
import { type Marked, marked } from "./marking.js";
import { lineOf, mismatchesIn } from "./mismatches.js";
import { parseOutlines } from "./modules.js";
import { circuitOfYosys, namesOfBits } from "./netlist.js";
import { isDeclaredAs, type ModuleOutline, type Span } from "./outline.js";
import { type Job, placeIn, synthesised, topOfJson } from "./synthesis.js";
import { Lexer } from "./tokens.js";

export interface SourceOptions {
  readonly top?: string;
  /** For Verilog source: macros by their names. */
  readonly define?: Readonly<Record<string, string | number>>;
  /** For Verilog source: other values for the top module's parameters. */
  readonly parameter?: Readonly<Record<string, string | number>>;
  /** `statements` reads even a netlist as source. With `gates`, `pins` or `instances`, source is synthesised. */
  readonly sites?: "gates" | "pins" | "instances" | "statements";
}

export interface Surroundings {
  readonly include: (path: string, from: Place) => SourceText;
  readonly run: Job["run"];
}

/** Tries with fewer marks, if Yosys takes the source but not the marks on some line. */
const MOST_TRIES = 6;

function topOf(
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
function neededBy(top: ModuleOutline, modules: readonly ModuleOutline[]): Set<ModuleOutline> {
  const needed = new Set([top]);
  for (const { instantiations } of needed)
    for (const { type } of instantiations) for (const module of modules) if (module.name === type) needed.add(module);
  return needed;
}

/** They go into a script, so each must be what it seems. */
function checkedParameters(top: ModuleOutline, given: SourceOptions["parameter"] = {}): Record<string, string> {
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

class SourceReader {
  private readonly cursor: Cursor;
  private readonly files: ReadonlyMap<string, string>;
  private readonly modules: readonly ModuleOutline[];
  private readonly job: Job;
  private readonly warnings: string[];

  constructor(
    private readonly sources: readonly SourceText[],
    options: SourceOptions,
    { include, run }: Surroundings,
  ) {
    const lexer = new Lexer(
      include,
      Object.fromEntries(Object.entries(options.define ?? {}).map(([name, value]) => [name, String(value)])),
    );
    // Libraries come first, since they may hold the macros and packages that the design uses.
    for (const source of [...sources.slice(1), sources[0]]) lexer.read(source);
    const whole = new Cursor(lexer.tokens);
    const all = parseOutlines(whole).filter(
      (module, i, list) =>
        list.findLastIndex(({ name }) => name === module.name) === i ||
        whole.tokens[module.from].file === sources[0].file,
    );
    const top = topOf(all, whole, sources[0].file, options.top ?? undefined);
    const needed = neededBy(top, all);
    // A test bench in the same file is nothing that Yosys could read.
    const dropped = new Uint8Array(whole.tokens.length);
    whole.at = 0;
    for (const { from, to } of parseOutlines(whole))
      if (![...needed].some((module) => module.from === from))
        dropped.fill(1, from, to + 2 * Number(whole.textAt(to) === ":"));
    const tables: Record<string, string> = {};
    const tokens = whole.tokens
      .filter((_, at) => !dropped[at])
      .map((token, at, kept) => {
        if (token.text[0] !== '"' || !/^\$readmem[bh]$/.test(kept[at - 2]?.text ?? "")) return token;
        const name = `table${at}`;
        tables[name] = include(token.text.slice(1, -1), token).text;
        return { ...token, text: `"${name}"` };
      });
    [this.cursor, this.files] = [new Cursor(tokens), lexer.files];
    this.modules = parseOutlines(this.cursor);
    if (!/^\w[\w$]*$/.test(top.name))
      throw new InputError("the top module needs a plain name", lineOf(whole.tokens[top.from]));
    this.job = { top: top.name, parameters: checkedParameters(top, options.parameter), tables, run };
    this.warnings = this.modules.flatMap((module) => mismatchesIn(this.cursor, module));
  }

  async gates(): Promise<Circuit> {
    const { file } = this.sources[0];
    const { modules, top } = modulesOfJson(await this.explained(synthesised(this.plain, "gates", this.job)), file);
    return this.finished(
      circuitOfModules(modules, file, { top, library: new Library(), include: includeNothing }),
      false,
    );
  }

  async statements(): Promise<Circuit> {
    const [source, json] = await this.markedJson();
    const module = topOfJson(json);
    const hasLatches = Object.values(module.cells).some(({ type }) => type === "$dlatch");
    const latches = hasLatches ? await this.latches() : new Set<string>();
    const { file } = this.sources[0];
    const reading = {
      sites: source.sites,
      placeOf: (src?: string) => placeIn(source, src),
      isLatch: (name: string) => latches.has(name),
    };
    return this.finished(circuitOfYosys(module, stemOf(file), file, reading), true);
  }

  private get plain(): Marked {
    return marked(this.cursor, this.modules, this.files);
  }

  private finished(circuit: Circuit, isMarked: boolean): Circuit {
    return { ...circuit, warnings: [...this.warnings, ...circuit.warnings], design: { files: this.files, isMarked } };
  }

  /** Yosys does not say where a module that it lacks is used. */
  private async explained(json: Promise<string>): Promise<string> {
    try {
      return await json;
    } catch (error) {
      const name = error instanceof InputError && /Module "(\S+)" referenced/.exec(error.reason)?.[1];
      const use = this.modules
        .flatMap(({ instantiations }) => instantiations)
        .find(({ type }) => type.replace(/^\\/, "") === name);
      if (!use) throw error;
      throw new InputError(
        `module ${quoted(use.type)} is not defined. Give the file that defines it with --library FILE`,
        lineOf(this.cursor.tokens[use.from]),
      );
    }
  }

  private async markedJson(): Promise<[Marked, string]> {
    const { cursor, modules, files, job } = this;
    const spared: Place[] = [];
    const isWanted = ({ from, to }: Span): boolean => {
      const [first, last] = [cursor.tokens[from], cursor.tokens[to - 1]];
      return !spared.some(({ file, line = 0 }) => file === first.file && first.line <= line && line <= last.line);
    };
    for (;;) {
      const source = marked(cursor, modules, files, isWanted);
      try {
        return [source, await synthesised(source, "statements", job)];
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        // If it is the source itself that is wrong, this says so.
        if (spared.length === 0) await this.explained(synthesised(this.plain, "latches", job));
        if (error.line === undefined || spared.length === MOST_TRIES || spared.some(({ line }) => line === error.line))
          throw new InputError(
            `${error.reason}, once it is marked for diagnosis. --sites gates reads it without marks`,
            error,
          );
        spared.push(lineOf(error));
        this.warnings.push(
          located(lineOf(error), "what is on this line cannot be a suspect, since Yosys needs it as it is"),
        );
      }
    }
  }

  /** The names of the bits that are latches in the source as it is. */
  private async latches(): Promise<Set<string>> {
    const source = this.plain;
    const module = topOfJson(await synthesised(source, "latches", this.job));
    const [names] = namesOfBits(module);
    const found = new Set<string>();
    for (const { type, connections, attributes } of Object.values(module.cells)) {
      const own = type === "$dlatch" ? connections.Q.flatMap((bit) => names.get(bit) ?? []) : [];
      for (const name of own) found.add(name);
      const place = placeIn(source, attributes.src);
      const isMeant = this.cursor.tokens.some(
        ({ text, file, line }) => text === "always_latch" && file === place.file && line === place.line,
      );
      const text =
        own[0] &&
        located(
          place,
          `${printable(bitOf(own[0])?.bus ?? own[0])} is not assigned on every path through this block, so it is a latch`,
        );
      if (text && !isMeant && !this.warnings.includes(text)) this.warnings.push(text);
    }
    return found;
  }
}

/** The first source is the design's own file. Throws `InputError`. */
export function circuitOfSource(
  sources: readonly SourceText[],
  options: SourceOptions,
  surroundings: Surroundings,
): Promise<Circuit> {
  const reader = new SourceReader(sources, options, surroundings);
  return (options.sites ?? "statements") === "statements" ? reader.statements() : reader.gates();
}
