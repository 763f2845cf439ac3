/** A circuit from Verilog source. */

import type { Circuit } from "../../circuit/circuit.js";
import { InputError, located, type Place } from "../../support/errors.js";
import { printable, quoted } from "../../support/words.js";
import { Library } from "../netlists/cells/library.js";
import { includeNothing } from "../netlists/libraries.js";
import type { SourceText } from "../netlists/verilog/directives.js";
import { circuitOfModules } from "../netlists/verilog/flatten.js";
import { unescaped } from "../netlists/verilog/tokens.js";
import { modulesOfJson } from "../netlists/yosys-json.js";
import { bitOf } from "../observations/buses.js";
import { stemOf } from "../source.js";
import { Cursor } from "./cursor.js";
import { edgesOf } from "./mark-processes.js";
import { type Marked, type Marker, marked, statementMarker } from "./marking.js";
import { lineOf, mismatchesIn, refuseInnerNames } from "./mismatches.js";
import { parseOutlines } from "./modules.js";
import { circuitOfYosys, namesOfBits } from "./netlist.js";
import { type ModuleOutline, type Span, statementsIn } from "./outline.js";
import { type Job, placeIn, synthesised, topOfJson } from "./synthesis.js";
import { Lexer } from "./tokens.js";
import { checkedParameters, neededBy, type SourceOptions, topOf } from "./top.js";

export interface Surroundings {
  readonly include: (path: string, from: Place) => SourceText;
  readonly run: Job["run"];
}

/** Tries with fewer marks, if Yosys takes the source but not the marks on some line. */
const MOST_TRIES = 6;

/** The first source is the design's own file. Throws `InputError`. */
export class SourceReader {
  readonly cursor: Cursor;
  readonly files: ReadonlyMap<string, string>;
  readonly modules: readonly ModuleOutline[];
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
    for (const module of this.modules) refuseInnerNames(this.cursor, module);
    this.warnings = this.modules.flatMap((module) => mismatchesIn(this.cursor, module));
  }

  async gates(): Promise<Circuit> {
    const { file } = this.sources[0];
    const { modules, top } = modulesOfJson(await this.explained(synthesised(this.plain, "gates", this.job)), file);
    try {
      return this.finished(
        circuitOfModules(modules, file, { top, library: new Library(), include: includeNothing }),
        false,
      );
    } catch (error) {
      // Its line is one of Yosys's output.
      throw error instanceof InputError
        ? new InputError(`once it is synthesised, ${error.reason.replace(/\. .*/s, "")}`, { file })
        : error;
    }
  }

  async statements(): Promise<Circuit> {
    return this.circuitOf(...(await this.markedJson()));
  }

  /** With other marks than those of its statements. */
  async markedBy(marker: Marker): Promise<Circuit> {
    const source = marked(this.cursor, this.modules, this.files, marker);
    return this.circuitOf(source, await synthesised(source, "statements", this.job));
  }

  private async circuitOf(source: Marked, json: string): Promise<Circuit> {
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

  /** Yosys does not say where an instance or a block is wrong. */
  private async explained(json: Promise<string>): Promise<string> {
    try {
      return await json;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const { cursor, modules } = this;
      const { reason } = error;
      const uses = modules.flatMap(({ instantiations }) => instantiations);
      const [, type, instance] = /Module "(\S+)" referenced in module \S+ in cell "(\S+)"/.exec(reason) ?? [];
      const parameter = /for the parameter [`"](\w+)/.exec(reason)?.[1];
      const use =
        uses.find(({ names }) => names.includes(instance?.replace(/^.*\./, ""))) ??
        uses.find((one) => unescaped(one.type) === type || one.overrides.some(({ port }) => port === parameter));
      const place = lineOf(cursor.tokens[use?.from ?? 0]);
      if (use && reason.includes("is not part of the design"))
        throw new InputError(
          `module ${quoted(use.type)} is not defined. Give the file that defines it with --library FILE`,
          place,
        );
      if (use && parameter)
        throw new InputError(`module ${quoted(use.type)} has no parameter ${quoted(parameter)}`, place);
      if (use) throw new InputError(reason.replace(/^.*in cell "\S+"/, `module ${quoted(use.type)}`), place);
      const untested = modules
        .flatMap(({ processes }) => processes)
        .find(
          (block) => edgesOf(cursor, block) > 1 && ![...statementsIn(block.body)].some(({ kind }) => kind === "if"),
        );
      if (!untested || !reason.includes("Multiple edge sensitive")) throw error;
      throw new InputError(
        "this block waits for several edges, but does not test which is a reset",
        lineOf(cursor.tokens[untested.from]),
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
      const source = marked(cursor, modules, files, statementMarker(cursor, modules, isWanted));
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
