/** From what Yosys makes of the marked source to a circuit, in which only the marks are gates. */

import { CircuitBuilder } from "../../circuit/builder.js";
import { type Circuit, type Clock, isScanNotice, Op } from "../../circuit/circuit.js";
import type { Occurrence } from "../../circuit/statements.js";
import { addTo } from "../../support/collections.js";
import { InputError, type Place } from "../../support/errors.js";
import { listed, printable } from "../../support/words.js";
import { indexAt, type Range } from "../netlists/verilog/syntax.js";
import { bitOf } from "../observations/buses.js";
import { BitLogic } from "./bit-logic.js";
import { BLOCK, INDIRECT, MARK, type Sites } from "./sites.js";
import { type Bit, numberIn, operandBit, type Recipe, recipeOf, type YosysCell } from "./word-cells.js";

export interface YosysModule {
  readonly ports: Readonly<Record<string, { readonly direction: string }>>;
  readonly cells: Readonly<Record<string, YosysCell>>;
  readonly netnames: Readonly<
    Record<
      string,
      {
        readonly bits: readonly Bit[];
        readonly hide_name: number;
        readonly offset?: number;
        readonly upto?: number;
        readonly attributes: YosysCell["attributes"];
      }
    >
  >;
}

export interface Reading {
  readonly sites: Sites;
  /** The user's place for a `src` attribute. */
  readonly placeOf: (src: string | undefined) => Place;
  /** Whether the bit of this name is a latch without the marks. They can make a full `case` look as if it were not. */
  readonly isLatch: (name: string) => boolean;
}

interface Driver {
  readonly name: string;
  readonly cell: YosysCell;
  readonly index: number;
}

export const STORAGE_TYPES = ["dff", "adff", "aldff", "dffsr", "dlatch"];
const isStorage = ({ type }: YosysCell): boolean => STORAGE_TYPES.includes(type.slice(1));

/** The user's names of each wire, the nearest to the top first. `buses` gets their ranges. */
export function namesOfBits(
  { netnames }: YosysModule,
  buses?: Map<string, Range>,
): [Map<Bit, string[]>, Map<string, string[]>] {
  const [names, wires] = [new Map<Bit, string[]>(), new Map<string, string[]>()];
  const own = Object.entries(netnames).filter(
    ([name, { hide_name }]) => !hide_name && !/circdiag\$|\$func\$|\$marked/.test(name),
  );
  for (const [name, { bits, offset = 0, upto }] of own.sort(([a], [b]) => a.split(".").length - b.split(".").length)) {
    const high = offset + bits.length - 1;
    const range: Range | undefined = high === 0 && offset === 0 ? undefined : upto ? [offset, high] : [high, offset];
    if (range) buses?.set(name, range);
    wires.set(
      name,
      bits.map((_, i) => (range ? `${name}[${indexAt(range, i)}]` : name)),
    );
    for (const [i, bit] of bits.entries()) addTo(names, bit, wires.get(name)?.[i] as string);
  }
  return [names, wires];
}

class Converter {
  private readonly builder: CircuitBuilder;
  private readonly logic: BitLogic;
  private readonly names: Map<Bit, string[]>;
  private readonly wires: Map<string, string[]>;
  private readonly drivers = new Map<Bit, Driver>();
  private readonly nets = new Map<Bit, number>();
  private readonly starts = new Map<Bit, 0 | 1>();
  private readonly occurrences = new Map<string, Occurrence & { readonly number: number }>();
  private readonly marks = new Map<string, number>();
  /** For each mark, the net that it passes on. */
  private readonly passed = new Map<number, number>();
  /** The flip-flops that have been read, and still need their data. */
  private readonly waiting: (() => void)[] = [];
  private readonly firstCycles = new Map<string, number>();
  private readonly undriven = new Set<string>();

  constructor(
    private readonly module: YosysModule,
    file: string,
    private readonly reading: Reading,
  ) {
    this.builder = new CircuitBuilder(file);
    this.logic = new BitLogic(this.builder);
    [this.names, this.wires] = namesOfBits(module, this.builder.declaredBuses);
    for (const [name, cell] of Object.entries(module.cells))
      for (const [index, bit] of (cell.connections.Y ?? cell.connections.Q ?? []).entries()) {
        if (this.drivers.has(bit))
          throw this.error(`${printable(this.names.get(bit)?.[0] ?? "a net")} is driven twice`, cell);
        this.drivers.set(bit, { name, cell, index });
      }
    for (const { bits, attributes } of Object.values(module.netnames))
      for (const [i, digit] of [...(attributes.init ?? "")].reverse().entries())
        if (/[01]/.test(digit)) this.starts.set(bits[i], digit === "1" ? 1 : 0);
  }

  build(name: string): Circuit {
    const { builder, module, wires } = this;
    const ports = Object.entries(module.ports).flatMap(([port, { direction }]) =>
      module.netnames[port].bits
        .map((bit, i) => ({
          bit,
          text: wires.get(port)?.[i] as string,
          isInput: direction !== "output" && !this.drivers.has(bit),
        }))
        .reverse(),
    );
    for (const { bit, text } of ports.filter(({ isInput }) => isInput)) {
      builder.input(builder.net(text));
      this.nets.set(bit, builder.net(text));
    }
    for (const { bit, text } of ports.filter(({ isInput }) => !isInput)) {
      const output = builder.net(text);
      builder.ideal(output, Op.And, [this.netOf(bit)]);
      builder.output(output);
    }
    const own = new Set(ports.map(({ text }) => text));
    for (const [bit, texts] of this.names) {
      if (!this.drivers.has(bit) && !this.nets.has(bit)) continue;
      const net = this.netOf(bit);
      for (const text of texts.filter((some) => !own.has(some))) {
        if (!own.has(builder.names[net])) builder.names[net] = text;
        builder.idByName.set(text, net);
        own.add(text);
      }
    }
    for (const finish of this.waiting) finish();
    if (this.undriven.size > 0)
      builder.warn(`nothing drives ${listed([...this.undriven].map(printable))}, so either 0 or 1 is healthy there`);
    const circuit = builder.build(name);
    const warnings = circuit.warnings.filter((text) => !isScanNotice(text) && !text.includes("the netlist leaves"));
    return { ...circuit, warnings, netByName: new Map([...circuit.netByName].filter(([text]) => own.has(text))) };
  }

  private error(text: string, cell: YosysCell): InputError {
    return new InputError(text, this.reading.placeOf(cell.attributes.src));
  }

  /** With a stack of our own, since logic is deeper than the call stack. A loop gets a net that is driven later. */
  private netOf(wanted: Bit): number {
    const { builder, logic, nets } = this;
    const plain = (bit: Bit): number | undefined =>
      typeof bit === "number" ? nets.get(bit) : bit === "0" ? logic.low : bit === "1" ? logic.high : builder.unknown();
    if (typeof wanted !== "number" || nets.has(wanted)) return plain(wanted) as number;
    const [path, open]: [[Bit, Recipe, number[]][], Set<Bit>] = [
      [[wanted, this.recipe(wanted), []]],
      new Set([wanted]),
    ];
    while (path.length > 0) {
      const [bit, [reads, make], given] = path[path.length - 1];
      const read = reads[given.length];
      if (read === undefined) {
        const [net, ahead] = [make(given), nets.get(bit)];
        if (ahead === undefined) nets.set(bit, net);
        else builder.ideal(ahead, Op.And, [net]);
        open.delete(path.pop()?.[0] as Bit);
        continue;
      }
      if (open.has(read) && !nets.has(read))
        nets.set(read, builder.unnamedNet(this.reading.placeOf(this.drivers.get(read)?.cell.attributes.src)));
      const net = plain(read);
      if (net !== undefined) given.push(net);
      else {
        open.add(read);
        path.push([read, this.recipe(read), []]);
      }
    }
    return nets.get(wanted) as number;
  }

  private recipe(bit: Bit): Recipe {
    const driver = this.drivers.get(bit);
    if (!driver) {
      const name = this.names.get(bit)?.[0];
      if (name) this.undriven.add(bitOf(name)?.bus ?? name);
      return [["x"], ([net]) => net];
    }
    const { name, cell, index } = driver;
    if (cell.type === MARK) {
      const site = numberIn(cell.attributes[MARK]);
      const key = this.reading.sites.selectors.has(site) ? `${site} ${pathOf(name)} ${cell.connections.A}` : name;
      return [
        [operandBit(cell, "A", index)],
        ([net]) =>
          this.reading.sites
            .decidingIn(site, pathOf(name))
            .reduce((input, own) => this.mark(own, key, index, input), net),
      ];
    }
    if (cell.type === "$dlatch" && !this.names.get(bit)?.some(this.reading.isLatch))
      return [[cell.connections.D[index]], ([net]) => net];
    if (isStorage(cell)) return [[], () => this.stored(bit, driver)];
    const recipe = recipeOf(this.logic, name, cell, index);
    if (recipe) return recipe;
    throw this.error(`Yosys makes a cell ${printable(cell.type)} of this, which is not supported`, cell);
  }

  /** `key` tells the site's occurrences apart. */
  private mark(number: number, place: string, index: number, input: number): number {
    const { builder, occurrences, marks } = this;
    const [site, key] = [this.reading.sites.all[number % INDIRECT], `${number}:${place}`];
    if (!occurrences.has(key))
      occurrences.set(key, {
        name: site.name,
        type: site.kind,
        site,
        path: pathOf(place),
        isIndirect: number >= INDIRECT,
        isRegister: /[+=]$/.test(key),
        number: occurrences.size,
      });
    const occurrence = occurrences.get(key) as Occurrence & { number: number };
    const name = `${site.name}#${occurrence.number}[${index}]`;
    if (!marks.has(name)) {
      const net = builder.unnamedNet();
      builder.names[net] = name;
      builder.gate(net, { name: site.kind, op: Op.And }, [input], {}, name);
      builder.placeIn(occurrence, net);
      marks.set(name, net);
      this.passed.set(net, input);
    }
    return marks.get(name) as number;
  }

  /** A clock that is only handed on stays one plain clock, so the marks on its way are passed over. */
  private clockOf(bit: Bit): number {
    const net = this.netOf(bit);
    let source = net;
    while (this.passed.has(source) || (this.builder.isComputed(source) && this.builder.op.data[source] === Op.Nand))
      [source] = this.builder.inputsOf(source);
    if (this.builder.isComputed(source)) return net;
    const bare = (at: number): number =>
      at === source
        ? at
        : this.passed.has(at)
          ? bare(this.passed.get(at) as number)
          : this.logic.not(bare(this.builder.inputsOf(at)[0]));
    return bare(net);
  }

  private stored(bit: Bit, { name, cell, index }: Driver): number {
    const { builder, logic, reading } = this;
    const { connections, parameters, attributes } = cell;
    const output = builder.unnamedNet();
    builder.names[output] = this.names.get(bit)?.[0] ?? `$state${output}`;
    const registers = reading.sites.blocks[numberIn(attributes[BLOCK])];
    const variables = this.names
      .get(bit)
      ?.map((text) => registers?.get(text.replace(/(\[-?\d+\])+$/, "").replace(/^.*\./, "")));
    const { missing, start: startSite } = variables?.find(Boolean) ?? {};
    const start = this.starts.get(bit);
    const active = (port: string, at = 0): number => {
      const net = connections[port] ? this.netOf(connections[port][at]) : undefined;
      return net === undefined ? logic.low : numberIn(parameters[`${port}_POLARITY`]) ? net : logic.not(net);
    };
    const edge = numberIn(parameters.CLK_POLARITY) ? "rising" : "falling";
    this.waiting.push(() => {
      const data = this.netOf(connections.D[index]);
      if (cell.type === "$dlatch") {
        const clock = active("EN");
        return builder.flipFlop(
          output,
          logic.mux(clock, output, data),
          {},
          { isLatch: true, isAtomic: true, data, clock, edge: "rising", start },
        );
      }
      const forces = logic.or([active("ARST"), active("ALOAD")]);
      const value = this.netOf(connections.AD?.[index] ?? parameters.ARST_VALUE?.at(-1 - index) ?? "0");
      const reset = logic.or([logic.and([forces, logic.not(value)]), active("CLR", index)]);
      const set = logic.and([logic.or([logic.and([forces, value]), active("SET", index)]), logic.not(reset)]);
      const taken = logic.and([logic.or([data, set]), logic.not(reset)]);
      const [setting, resetting] = [set, reset].map((net) => (net === logic.low ? undefined : net));
      const next = missing === undefined ? taken : this.mark(missing, `${name}+`, index, taken);
      builder.flipFlop(
        output,
        next,
        {},
        { clock: this.clockOf(connections.CLK[0]), edge, start, set: setting, reset: resetting },
      );
    });
    if (startSite === undefined || start === undefined || !connections.CLK) return output;
    return logic.mux(
      this.firstCycle(connections.CLK[0], edge),
      output,
      this.mark(startSite, `${name}=`, index, output),
    );
  }

  /** 1 until this clock's first edge, which is how long a start value shows. */
  private firstCycle(clock: Bit, edge: Clock["edge"]): number {
    const { builder, firstCycles } = this;
    if (!firstCycles.has(clock + edge)) {
      const output = builder.unnamedNet();
      builder.names[output] = `$first${output}`;
      firstCycles.set(clock + edge, output);
      this.waiting.push(() =>
        builder.flipFlop(output, this.logic.low, {}, { clock: this.clockOf(clock), edge, start: 1 }),
      );
    }
    return firstCycles.get(clock + edge) as number;
  }
}

/** The instance that a flattened cell comes from. */
const pathOf = (cell: string): string =>
  /\$flatten\\(.*?)\.\$/.exec(cell)?.[1].replaceAll("\\", "") ?? /^\d+ (\S*) /.exec(cell)?.[1] ?? "";

export const circuitOfYosys = (module: YosysModule, name: string, file: string, reading: Reading): Circuit =>
  new Converter(module, file, reading).build(name);
