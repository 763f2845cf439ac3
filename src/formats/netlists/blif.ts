/** Berkeley's BLIF. Each `.names` is one gate, and each `.subckt` a copy of a model or a cell. */

import { CircuitBuilder, type Position } from "../../circuit/builder.js";
import { type Circuit, Op } from "../../circuit/circuit.js";
import { didYouMean } from "../../support/suggest.js";
import { listed, plural, printable, quoted } from "../../support/words.js";
import { stemOf } from "../source.js";
import { coarseCellAdvice } from "./advice.js";
import { Cover } from "./blif-cover.js";
import { isBlackBoxModel, type Model, modelsOf, type Statement } from "./blif-syntax.js";
import { addCell } from "./cells/add.js";
import { isStandard, type Library, portsOf } from "./cells/library.js";
import { Placer } from "./cells/place.js";
import { isSupply } from "./cells/standard.js";
import { checkHierarchy } from "./hierarchy.js";

/** Timing and annotations, which do not change the logic. */
const IGNORED =
  /^\.(clock|area|delay|wire|wire_load_slope|cycle|clock_event|attr|param|cname|latch_order|max_input_load|(default_)?(input|output|max)_\w+)$/;
const YOSYS_CONSTANTS = new Set(["$false", "$true", "$undef"]);

const EDGES = new Map<string, "rising" | "falling">([
  ["ah", "rising"],
  ["al", "falling"],
  ["re", "rising"],
  ["fe", "falling"],
]);

/** One copy of a model. */
interface Scope {
  readonly netOf: (name: string, at: Position) => number;
  readonly prefix: string;
  readonly kind: "top" | "part" | "don't-cares";
}

/** A `.subckt`, with what the lines after it add. */
interface Part {
  readonly type: string;
  readonly pins: Map<string, number>;
  readonly parameters: Map<string, string>;
  readonly at: Position;
  name?: string;
}

const namesAfter = (body: Iterable<Statement>, keyword: string): string[] =>
  [...body].flatMap(({ words }) => (words[0] === keyword ? words.slice(1) : []));

class BlifReader {
  private readonly models = new Map<string, Model>();
  /** The ports of each model in use. */
  private readonly used = new Map<Model, Set<string>>();
  private readonly declared = new Set<string>();
  private readonly placer: Placer;

  constructor(
    private readonly builder: CircuitBuilder,
    private readonly library: Library,
  ) {
    this.placer = new Placer(builder);
  }

  read(text: string, wanted: string | undefined): void {
    const { builder } = this;
    const { models, isFlat } = modelsOf(text, this.library.models.size === 0);
    for (const model of models.toReversed()) if (isFlat || !isBlackBoxModel(model)) this.models.set(model.name, model);
    for (const [name, model] of this.library.models) if (!this.models.has(name)) this.models.set(name, model);
    const top = wanted === undefined || models.length === 1 ? models[0] : this.models.get(wanted);
    if (!top)
      throw builder.error(
        `there is no model ${quoted(wanted ?? "")}. Choose among ${listed(models.map(({ name }) => printable(name)))} with --top NAME`,
      );
    builder.topName = top.name;
    if (!isFlat) checkHierarchy(builder, "model", top, (model, sizeOf) => this.measure(model, sizeOf));
    const unused = [...this.models.values()].findLast((model) => model !== top && !model.file && !this.used.has(model));
    if (unused && wanted === undefined)
      builder.warn("only the first model was read, with those that it uses. Choose another with --top NAME", unused);
    if (!this.add(top.body, { netOf: (name, at) => builder.net(name, at), prefix: "", kind: "top" }))
      builder.warn("there is no .end. Is the file cut short?");
    this.placer.resolveBuses();
    this.inferPorts();
    if (top.dontCares) this.addDontCares(top.dontCares);
  }

  private measure(model: Model, sizeOf: (inner: Model) => number): number {
    let size = 0;
    for (const { words } of [...model.body, ...(model.dontCares ?? [])]) {
      const part = words[0] === ".subckt" || words[0] === ".gate" ? this.models.get(words[1]) : undefined;
      size += part ? sizeOf(part) : Number(words[0][0] === ".");
    }
    const ports = new Set([".inputs", ".outputs", ".clock"].flatMap((keyword) => namesAfter(model.body, keyword)));
    this.used.set(model, ports);
    return size;
  }

  /** Returns whether the statements came to a proper end. */
  private add(body: Iterable<Statement>, scope: Scope, file?: string): boolean {
    const { builder } = this;
    const parts: Part[] = [];
    let cover: Cover | undefined;
    let part: Part | undefined;
    let ended = false;
    for (const { words, line } of body) {
      const [keyword] = words;
      if (keyword === undefined) continue;
      const at = { file, line };
      if (ended) {
        builder.warn("only the first model was read: what follows its .end is ignored", at);
        break;
      }
      if (!keyword.startsWith(".")) {
        if (!cover) throw builder.error(`expected a line that starts with a dot, found ${quoted(keyword)}`, at);
        cover.addRow(words, at);
        continue;
      }
      cover?.finish();
      cover = undefined;
      ended = keyword === ".end" || keyword === ".exdc";
      if (keyword === ".subckt" || keyword === ".gate") {
        part = this.partOf(words, scope, at);
        parts.push(part);
      } else if (part && keyword === ".cname") part.name = words[1];
      else if (part && keyword === ".param" && /^[01x]+$/.test(words[2] ?? ""))
        part.parameters.set(words[1], [...words[2]].reverse().join(""));
      else if (!ended && keyword !== ".model") {
        if (!IGNORED.test(keyword)) part = undefined;
        cover = this.addStatement(words, scope, at);
      }
    }
    cover?.finish();
    for (const each of parts) this.addPart(each, scope);
    return ended;
  }

  /** Yosys writes every x as the one net `$undef`, but they need not be equal. */
  private source(name: string, scope: Scope, at: Position): number {
    return name === "$undef" ? this.builder.unknown(at) : scope.netOf(name, at);
  }

  private addStatement([keyword, ...names]: string[], scope: Scope, at: Position): Cover | undefined {
    const { builder } = this;
    const needs = (count: number): void => {
      if (names.length < count) throw builder.error(`${keyword} needs ${plural(count, "net")}`, at);
    };
    if (keyword === ".names") {
      needs(1);
      const output = names.pop() as string;
      const inputs = names.map((name) => this.source(name, scope, at));
      return new Cover(
        builder,
        inputs,
        scope.netOf(output, at),
        at,
        scope.kind !== "don't-cares" && !YOSYS_CONSTANTS.has(output),
      );
    }
    if (keyword === ".inputs" || keyword === ".outputs") {
      if (scope.kind !== "top") return undefined;
      this.declared.add(keyword);
      for (const name of names) this.addPort(keyword === ".inputs", scope.netOf(name, at), at);
    } else if (keyword === ".latch" || keyword === ".conn") {
      needs(2);
      const [from, to] = [this.source(names[0], scope, at), scope.netOf(names[1], at)];
      const start = names.length % 2 === 1 ? names[names.length - 1] : undefined;
      if (keyword === ".conn") builder.ideal(to, Op.And, [from], at);
      else
        builder.flipFlop(to, from, at, {
          clock: names.length > 3 && names[3] !== "NIL" ? scope.netOf(names[3], at) : undefined,
          edge: EDGES.get(names[2]),
          isLatch: ["ah", "al", "as"].includes(names[2]),
          start: start === "0" ? 0 : start === "1" ? 1 : undefined,
        });
    } else if (!IGNORED.test(keyword)) {
      const advice = keyword === ".mlatch" ? ". Write the cell as a .subckt, with its clock among its pins" : "";
      throw builder.error(`${quoted(keyword)} is not supported${advice}`, at);
    }
    return undefined;
  }

  private addPort(isInput: boolean, net: number, at: Position): void {
    if (isInput) this.builder.input(net, at);
    else this.builder.output(net);
  }

  private partOf([keyword, type, ...pairs]: string[], scope: Scope, at: Position): Part {
    if (type === undefined) throw this.builder.error(`${keyword} needs the name of a model or a cell`, at);
    const pins = new Map<string, number>();
    for (const pair of pairs) {
      const [, pin, net] = /^([^=]+)=(.*)$/.exec(pair) ?? [];
      if (!pin) throw this.builder.error(`expected PORT=NET, found ${quoted(pair)}`, at);
      if (pins.has(pin)) throw this.builder.error(`port ${quoted(pin)} is connected twice`, at);
      if (net) pins.set(pin, this.source(net, scope, at));
    }
    return { type, pins, parameters: new Map(), at };
  }

  /** A scope whose own nets are made at their first mention. */
  private inner(nets: Map<string, number>, prefix: string, kind: Scope["kind"]): Scope {
    const netOf = (name: string, at: Position): number => {
      const net = nets.get(name) ?? this.builder.newNet(prefix + name, at);
      nets.set(name, net);
      return net;
    };
    return { netOf, prefix, kind };
  }

  private addPart(part: Part, outer: Scope): void {
    const { type, pins, parameters, at, name = `${type}@${at.line}` } = part;
    const { builder } = this;
    const model = this.models.get(type);
    const cell = model ? undefined : this.library.find(type);
    if (!model && !cell) {
      const advice =
        type[0] === "$"
          ? ` ${coarseCellAdvice()}`
          : `${this.library.advice(type, this.models.keys())}, or append its .model`;
      throw builder.error(`model ${quoted(type)} is not defined in this file.${advice}`, at);
    }
    if (outer.kind === "don't-cares") throw builder.error(".subckt is not supported after .exdc", at);
    const standard = cell && isStandard(cell) ? cell : undefined;
    for (const [pin, net] of pins) if (standard && isSupply(standard, pin) && pins.delete(pin)) builder.supply(net);
    const ports = (model && this.used.get(model)) ?? new Set(cell && portsOf(cell));
    for (const pin of pins.keys())
      if (ports.size > 0 && !ports.has(pin))
        throw builder.error(`${printable(type)} has no port ${quoted(pin)}.${didYouMean(pin, ports)}`, at);
    const open = [...(standard?.inputs ?? ports)].filter((port) => !pins.has(port));
    const scope = this.inner(pins, `${outer.prefix}${name}.`, "part");
    for (const port of open) builder.leaveOpen(scope.netOf(port, at));
    if (standard)
      this.placer.place({
        cell: standard,
        name: outer.prefix + name,
        isAnonymous: !part.name,
        netOf: (pin) => pins.get(pin),
        at,
      });
    else if (cell && !isStandard(cell)) addCell(builder, cell, (pin) => scope.netOf(pin, at), parameters, at);
    if (model?.dontCares) builder.warn(`the .exdc of ${printable(type)} is ignored, as it is not the top model`, at);
    if (model) builder.inside({ name: outer.prefix + name, type }, () => this.add(model.body, scope, model.file));
  }

  /** Without `.inputs`, they are the nets that nothing drives; without `.outputs`, those that nothing reads. */
  private inferPorts(): void {
    const { builder } = this;
    if (this.declared.size === 2) return;
    const inferred = new Set<string>();
    builder.readNets().forEach((isRead, net) => {
      const [name, keyword] = [builder.nameOf(net), isRead ? ".inputs" : ".outputs"];
      if (!name || /\$(true|false|undef)$/.test(name) || this.declared.has(keyword)) return;
      if (isRead ? builder.isDriven(net) : !builder.isComputed(net)) return;
      this.addPort(isRead === 1, net, {});
      inferred.add(keyword);
    });
    for (const keyword of inferred)
      builder.warn(
        `there is no ${keyword} line, so they are the nets that nothing ${keyword === ".inputs" ? "drives" : "reads"}`,
      );
  }

  private addDontCares(body: readonly Statement[]): void {
    const { builder } = this;
    const at = { line: body[0]?.line };
    const read = builder.readNets();
    const defined = new Set(body.flatMap(({ words }) => (words[0] === ".names" ? words.slice(1).slice(-1) : [])));
    const own = this.inner(new Map(), "exdc.", "don't-cares");
    this.add(body, {
      ...own,
      netOf: (name, where) => (defined.has(name) ? own.netOf(name, where) : builder.net(name, where)),
    });
    for (const name of defined) {
      const output = builder.find(name);
      if (output !== undefined && builder.outputs.has(output))
        builder.dontCare(output, own.netOf(name, at), read[output] === 1, at);
    }
  }
}

export function parseBlif(text: string, file: string, top: string | undefined, library: Library): Circuit {
  const builder = new CircuitBuilder(file);
  new BlifReader(builder, library).read(text, top);
  return builder.build(stemOf(file));
}
