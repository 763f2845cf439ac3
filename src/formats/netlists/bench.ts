/** What the statements of a `.bench` file mean, in the dialects of ISCAS, ITC, ABC and the logic-locking tools. */
import { CircuitBuilder } from "../../circuit/builder.js";
import { type Circuit, Op } from "../../circuit/circuit.js";
import { lookUp, mux, Terms } from "../../circuit/functions.js";
import { arityFault, GATE, type GateType, gateType, withFanIn } from "../../circuit/gate-types.js";
import { benchStatements } from "../../iscas-bench-parser/parser.js";
import { type BenchAlias, type BenchGate, type BenchName, BenchSyntaxError } from "../../iscas-bench-parser/syntax.js";
import { InputError } from "../../support/errors.js";
import { didYouMean } from "../../support/suggest.js";
import { plural, quoted } from "../../support/words.js";
import { stemOf } from "../source.js";

const TYPES = [...Object.keys(GATE), "LUT", "MUX", "DFF"];
const MOST_LUT_INPUTS = 16;

const MUX_ORDERS = { "s,d0,d1": "logic-locking files", "s,d1,d0": "ABC today", "d0,d1,s": "old ABC" };
const MUX_ADVICE = Object.entries(MUX_ORDERS)
  .map(([order, users]) => `--mux-order ${order} (${users})`)
  .join(", ");

/** Takes the order with or without its punctuation. */
function muxPins(text: string): string[] {
  const bare = (order: string): string => order.toLowerCase().replace(/[^a-z\d]/g, "");
  const order = Object.keys(MUX_ORDERS).find((known) => bare(known) === bare(text));
  if (!order) throw new InputError(`${quoted(text)} is no order of a MUX's arguments. Use one of ${MUX_ADVICE}`);
  return order.split(",");
}

/** How many arguments each of the other types takes. A DFFRSE has its data first. */
const SPECIAL_ARITY: Readonly<Record<string, readonly [number, number]>> = {
  MUX: [3, 3],
  DFF: [1, 1],
  DFFRSE: [1, 5],
  LUT: [0, MOST_LUT_INPUTS],
};

function railOf(name: string): GateType | undefined {
  const type = name.length === 3 ? gateType(name) : undefined;
  return type?.mostInputs === 0 ? type : undefined;
}

/** NAND2 and the like. */
function sizedType(name: string): GateType | undefined {
  const [, stem = "", count] = /^([A-Z]+)([1-9]\d?)$/.exec(name) ?? [];
  const type = gateType(stem);
  return type?.mostInputs === Infinity ? withFanIn(type, Number(count)) : undefined;
}

class BenchReader {
  private readonly builder: CircuitBuilder;
  private readonly constants: BenchAlias[] = [];
  private readonly rails = new Map<number, BenchName>();

  constructor(
    file: string,
    private readonly muxOrder: readonly string[] | undefined,
  ) {
    this.builder = new CircuitBuilder(file);
  }

  read(text: string, name: string): Circuit {
    const { builder } = this;
    try {
      for (const statement of benchStatements(text)) {
        const net = builder.net(statement.net.text, statement.net);
        if (statement.kind === "gate") this.gate(net, statement);
        else if (statement.kind === "input") builder.input(net, statement.net);
        else if (statement.kind !== "alias") builder.output(net);
        else if (railOf(statement.source.text)) this.constants.push(statement);
        else builder.ideal(net, Op.And, [this.pin(statement.source)], statement.net);
      }
    } catch (error) {
      throw error instanceof BenchSyntaxError ? builder.error(error.reason, error) : error;
    }
    this.settleRails();
    return builder.build(name);
  }

  private pin(name: BenchName): number {
    const net = this.builder.net(name.text, name);
    if (railOf(name.text)) this.rails.set(net, name);
    return net;
  }

  /** Only at the end is it known whether `vdd` is a constant or a net that the file drives. */
  private settleRails(): void {
    const { builder } = this;
    const driven = (name: string): boolean => builder.find(name) !== undefined && builder.isDriven(builder.net(name));
    const wires = new Set(this.constants.filter(({ source }) => driven(source.text)));
    for (const alias of this.constants) {
      const net = builder.net(alias.net.text);
      if (wires.has(alias)) builder.ideal(net, Op.And, [builder.net(alias.source.text)], alias.net);
      else builder.gate(net, railOf(alias.source.text) as GateType, [], alias.net);
    }
    for (const [net, name] of this.rails)
      if (!builder.isDriven(net)) builder.ideal(net, (railOf(name.text) as GateType).op, [], name);
  }

  private gate(net: number, statement: BenchGate): void {
    const { builder } = this;
    const { type, parameter, inputs } = statement;
    const name = type.text.toUpperCase();
    const plain = gateType(name) ?? sizedType(name);
    const special = Object.hasOwn(SPECIAL_ARITY, name) ? SPECIAL_ARITY[name] : undefined;
    const known = plain ?? (special && { name, fewestInputs: special[0], mostInputs: special[1] });
    if (!known)
      throw builder.error(
        `unknown gate type ${quoted(type.text)}.${didYouMean(name, TYPES) || ` The types are ${TYPES.join(", ")}.`}`,
        type,
      );
    if (parameter && name !== "LUT")
      throw builder.error(`expected "(" after ${type.text}, found ${quoted(parameter.text)}`, parameter);
    const fault = arityFault(known, inputs.length);
    if (fault) throw builder.error(fault, type);
    if (name === "DFFRSE" && inputs.slice(1).some((input) => railOf(input.text) !== GATE.GND))
      builder.warn("only the data pin of a DFFRSE is read, so its next state ignores the other pins");
    const pins = (name === "DFFRSE" ? inputs.slice(0, 1) : inputs).map((input) => this.pin(input));
    if (plain) builder.gate(net, plain, pins, statement.net);
    else if (name.startsWith("DFF")) builder.flipFlop(net, pins[0], statement.net);
    else
      new Terms(builder, statement.net).gate(
        net,
        name === "LUT" ? lookUp(this.truthTable(statement), pins) : this.mux(type, pins),
        name,
      );
  }

  private mux(at: BenchName, pins: readonly number[]): ReturnType<typeof mux> {
    const { muxOrder } = this;
    if (!muxOrder)
      throw this.builder.error(
        `MUX has three argument orders in use, and the file does not say which. Choose with ${MUX_ADVICE}`,
        at,
      );
    const [select, whenZero, whenOne] = ["s", "d0", "d1"].map((pin) => pins[muxOrder.indexOf(pin)]);
    return mux(select, whenZero, whenOne);
  }

  /** Row 0 first. Short hex is padded on the left. */
  private truthTable({ type, parameter, inputs }: BenchGate): string {
    const rows = 2 ** inputs.length;
    const digits = /^0x([\da-f]+)$/i.exec(parameter?.text ?? "")?.[1];
    if (!digits) throw this.builder.error("a LUT needs its table in hex, as in y = LUT 0x8 (a, b)", parameter ?? type);
    const bits = BigInt(`0x${digits.replace(/^0+(?=.)/, "").slice(0, rows + 1)}`).toString(2);
    if (bits.length > rows)
      throw this.builder.error(
        `the table has more than the ${rows} bits of a LUT with ${plural(inputs.length, "input")}`,
        parameter,
      );
    return [...bits.padStart(rows, "0")].reverse().join("");
  }
}

export function parseBenchCircuit(text: string, file: string, muxOrder?: string): Circuit {
  return new BenchReader(file, muxOrder === undefined ? undefined : muxPins(muxOrder)).read(text, stemOf(file));
}
