/** What a Liberty cell computes: `function`, `three_state`, `ff`, `latch`, a `statetable` of one node, and `test_cell`. */
import { inverse, mux, ONE, type Term, ZERO } from "../../../circuit/functions.js";
import { InputError } from "../../../support/errors.js";
import { printable, quoted } from "../../../support/words.js";
import { parseLogic, UNSPECIFIED, variablesOf } from "../cells/logic.js";
import { type CellOutput, forcing, type StandardCell, type Storage, tidied } from "../cells/standard.js";
import { type Row, storageOfTable } from "../cells/state-table.js";
import type { Group } from "./syntax.js";

const MOST_PINS = 256;
const SYMBOLS: Readonly<Record<string, string>> = { L: "0", H: "1", "-": "?", R: "r", F: "f", N: "-", X: "x" };

const attribute = (group: Group | undefined, name: string): string | undefined =>
  group?.attributes.get(name)?.text.trim();
const within = (group: Group | undefined, kinds: RegExp): Group[] =>
  group?.groups.filter(({ kind }) => kinds.test(kind)) ?? [];
const pinsIn = (group: Group | undefined): Map<string, Group> =>
  new Map(within(group, /^pin$/).flatMap((pin) => pin.names.map((name) => [name, pin] as const)));
const words = (text = ""): string[] => text.match(/[^\s\\]+/g) ?? [];

class CellReader {
  private readonly pins: Map<string, Group>;
  private readonly test: Group | undefined;
  private readonly testPins: Map<string, Group>;
  private readonly inputs: string[];
  /** Nothing while a pin's own function is being read. */
  private readonly terms = new Map<string, Term | undefined>();

  constructor(
    private readonly cell: Group,
    private readonly file: string,
  ) {
    [this.test] = within(cell, /^test_cell$/);
    [this.pins, this.testPins] = [pinsIn(cell), pinsIn(this.test)];
    this.inputs = [...this.pins.keys()].filter((pin) => this.direction(pin) === "input");
  }

  private error(cause: string, line: number): InputError {
    return new InputError(`cell ${printable(this.cell.names[0])}: ${cause}`, { file: this.file, line });
  }

  /** A two-way pin is an output if the cell can drive it. */
  private direction(name: string): string {
    const pin = this.pins.get(name) as Group;
    const given = attribute(pin, "direction") ?? "inout";
    if (!/^(input|output|inout|internal)$/.test(given))
      throw this.error(`pin ${quoted(name)} has the direction ${quoted(given)}`, pin.line);
    return given !== "inout" ? given : pin.attributes.has("function") ? "output" : "input";
  }

  private logic(group: Group | undefined, name: string): Term | undefined {
    const given = group?.attributes.get(name);
    if (!given) return undefined;
    const error = (cause: string): Error => this.error(cause, given.line);
    return parseLogic(given.text, (pin) => this.variable(pin, given.line), error);
  }

  private variable(name: string, line: number): Term {
    const pin = this.pins.get(name);
    if (pin && !this.terms.has(name)) {
      this.terms.set(name, undefined);
      const node = attribute(pin, "internal_node");
      const term =
        this.logic(pin, "function") ??
        this.logic(pin, "state_function") ??
        (node === undefined ? this.logic(this.testPins.get(name), "function") : this.terms.get(node));
      if (term === undefined) throw this.error(`pin ${quoted(name)} has no function`, pin.line);
      this.terms.set(name, term);
    }
    const term = this.terms.get(name);
    if (term !== undefined) return term;
    throw this.error(
      pin ? `the function of ${quoted(name)} depends on itself` : `${quoted(name)} is no pin or state`,
      line,
    );
  }

  read(): StandardCell {
    const { cell, inputs, terms } = this;
    const [wide] = within(cell, /^(bus|bundle|\w+_bank)$/);
    if (wide) throw this.error(`its ${wide.kind} group is not supported. Give its Verilog model instead`, wide.line);
    if (Math.max(this.pins.size, cell.groups.length / 2) > MOST_PINS)
      throw this.error(`it has more than ${MOST_PINS} pins, which is the limit`, cell.line);
    const supplies = within(cell, /^pg_pin$/);
    for (const pin of supplies)
      terms.set(pin.names[0], /ground|pwell/.test(attribute(pin, "pg_type") ?? "") ? ZERO : ONE);
    for (const [index, pin] of inputs.entries()) terms.set(pin, index);
    // A state table beside a flip-flop or a latch only says the same again.
    const stores = [within(cell, /^(ff|latch)$/), within(cell, /^statetable$/), within(this.test, /^(ff|latch)$/)];
    const groups = stores.find((found) => found.length > 0) ?? [];
    groups.forEach(({ kind, names: [first, second] }, i) => {
      if (kind === "statetable") terms.set(second?.trim(), inputs.length + i);
      else terms.set(first, inputs.length + i).set(second, inverse(inputs.length + i));
    });
    const states = groups.map((group, i) =>
      group.kind === "statetable" ? this.table(group, inputs.length + i) : this.storage(group, inputs.length + i),
    );
    const driven = [...this.pins].filter(([pin]) => this.direction(pin) === "output");
    const twoWay = driven.filter(
      ([, pin]) => pin.attributes.has("three_state") && attribute(pin, "direction") === "inout",
    );
    // A pad reads the net outside, whoever drives it.
    const reads = (name: string): boolean =>
      driven.some(([, pin]) => attribute(pin, "function")?.match(/\w+/g)?.includes(name));
    const pads = groups.length > 0 ? [] : twoWay.map(([name]) => name).filter(reads);
    for (const pad of pads) terms.set(pad, inputs.push(pad) - 1);
    const outputs = driven.map(
      ([name, pin]): CellOutput => ({
        pin: name,
        logic: (pads.includes(name) ? this.logic(pin, "function") : undefined) ?? this.variable(name, pin.line),
        off: this.logic(pin, "three_state"),
      }),
    );
    return tidied({ name: cell.names[0], inputs, states, outputs, supplies: supplies.flatMap(({ names }) => names) });
  }

  private storage(group: Group, state: number): Storage {
    const isLatch = group.kind === "latch";
    const [clockName, dataName] = isLatch ? ["enable", "data_in"] : ["clocked_on", "next_state"];
    if (group.attributes.has(`${clockName}_also`))
      throw this.error(`its second clock (${clockName}_also) is not supported`, group.line);
    const [clock, data] = [this.logic(group, clockName), this.logic(group, dataName)];
    // A latch may have only a set and a reset.
    if ((clock === undefined || data === undefined) && !(isLatch && clock === data))
      throw this.error(`its ${group.kind} group needs both ${clockName} and ${dataName}`, group.line);
    const choices: Readonly<Record<string, Term>> = { L: ZERO, H: ONE, N: state };
    const given = attribute(group, "clear_preset_var1") ?? "X";
    return {
      name: group.names[0] ?? "IQ",
      isLatch,
      clock: clock ?? ZERO,
      data: this.scanned(data ?? ZERO),
      ...forcing(
        this.logic(group, "preset") ?? ZERO,
        this.logic(group, "clear") ?? ZERO,
        /^[LHN]$/.test(given) ? choices[given] : UNSPECIFIED,
      ),
    };
  }

  /** Adds the scan multiplexer, if only `test_cell` tells of it. */
  private scanned(data: Term): Term {
    const [input, enable] = ["test_scan_in", "test_scan_enable"].map((role) => {
      for (const [name, pin] of this.testPins) {
        const type = attribute(pin, "signal_type");
        if (type === role) return this.variable(name, pin.line);
        if (type === `${role}_inverted`) return inverse(this.variable(name, pin.line));
      }
      return undefined;
    });
    if (input === undefined || enable === undefined || within(this.cell, /^(ff|latch)$/).length > 1) return data;
    return variablesOf(data).includes(variablesOf(input)[0]) ? data : mux(enable, data, input);
  }

  private table(group: Group, state: number): Storage {
    const refuse = (cause: string): Error => this.error(cause, group.line);
    const [columns, nodes] = [words(group.names[0]), words(group.names[1])];
    if (nodes.length !== 1)
      throw refuse("a statetable of several nodes is not supported. Give its Verilog model instead");
    const mapped = [...this.pins.values()]
      .map((pin) => words(attribute(pin, "input_map")))
      .find((map) => map.length > 0);
    const rows = (attribute(group, "table") ?? "").split(",").flatMap((text): Row[] => {
      const fields = text.split(":").map(words);
      if (fields.length !== 3 || fields[1].length !== 1 || fields[2].length !== 1)
        throw refuse(`${quoted(text.trim())} is no row of a statetable`);
      // Without an edge the state is kept anyway.
      if (fields[2][0] === "N" && fields[0].some((symbol) => /^~[RF]$/.test(symbol))) return [];
      // `L/H` stands for two rows.
      return (text.includes("/") ? [0, 1] : [0]).map((half) => {
        const [inputs, [held], [next]] = fields.map((field) =>
          field.map((both) => {
            const symbol = both.split("/")[half] ?? both;
            if (!Object.hasOwn(SYMBOLS, symbol)) throw refuse(`its statetable has the symbol ${quoted(both)}`);
            return SYMBOLS[symbol];
          }),
        );
        return { inputs, state: held, next: next === "?" ? "x" : next };
      });
    });
    const inputs = columns.map((name, i) =>
      this.variable(mapped?.[i] && mapped[i] !== "-" ? mapped[i] : name, group.line),
    );
    return { name: nodes[0], ...storageOfTable(rows, inputs, state, refuse) };
  }
}

export const cellOfLiberty = (cell: Group, file: string): StandardCell => new CellReader(cell, file).read();
