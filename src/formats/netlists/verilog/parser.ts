/**
 * Parsing modules. The parsers on npm take all of SystemVerilog and are far too slow and large for a million gates,
 * so this one takes the structural subset and points to a synthesis tool for the rest.
 */

import { InputError } from "../../../support/errors.js";
import { quoted } from "../../../support/words.js";
import { parseAlways, parseInitial, skipBrackets, skipDelay } from "./always.js";
import { parseSpecify, parseTable } from "./cell-syntax.js";
import { parseExpression, parseOperand, parseParameter, parseRange } from "./expressions.js";
import { readSwitchesAsFlipFlop } from "./switches.js";
import {
  type Assignment,
  type Declaration,
  type Expression,
  emptyModule,
  type Module,
  namesIn,
  namesOfPort,
  type Parameters,
} from "./syntax.js";
import { Tokens } from "./tokens.js";

const DIRECTIONS = ["input", "output", "inout"] as const;
const NET_TYPES = new Set(["wire", "reg", "tri", "tri0", "tri1", "trireg", "uwire", "logic", "supply0", "supply1"]);
const BEHAVIOURAL = new Set(
  "always_comb function task generate genvar for if case integer real primitive wand wor `".split(" "),
);

const BY_POSITION: Parameters = new Map([["", undefined]]);

type Shape = Omit<Declaration, "line"> & {
  readonly supply?: string;
  readonly pull?: number;
  readonly isRegister?: boolean;
};

function assignment(name: string, value: Expression, line: number, kind: Assignment["kind"] = "assign"): Assignment {
  return { kind, target: { kind: "name", name }, value, line };
}

class ModuleParser {
  constructor(
    private readonly tokens: Tokens,
    private readonly module: Module,
  ) {}

  parse(): void {
    const { tokens, module } = this;
    tokens.constants.clear();
    if (tokens.accept("#")) {
      tokens.expect("(");
      this.parameters(")");
    }
    if (tokens.accept("(") && !tokens.accept(")")) this.header();
    tokens.expect(";");
    while (tokens.symbol !== "endmodule") this.item();
    const inner = module.ports.flatMap((port) => namesOfPort(module, port));
    const undeclared = inner.find((name) => !module.declarations.get(name)?.direction);
    if (undeclared !== undefined)
      throw tokens.error(`port ${quoted(undeclared)} is declared neither input nor output`, module.line);
    for (const [port, nets] of module.portNets ?? []) {
      const directions = new Set(namesIn(nets).map((name) => module.declarations.get(name)?.direction));
      if (directions.size !== 1 || directions.has("inout"))
        throw tokens.error(`the nets of port ${quoted(port)} must be all inputs or all outputs`, module.line);
    }
    const ports = new Set(inner);
    for (const [name, { direction, line }] of module.declarations) {
      if (direction && !ports.has(name))
        throw tokens.error(`${direction} ${quoted(name)} is not among the ports of ${module.name}`, line);
    }
    readSwitchesAsFlipFlop(module);
  }

  private parameters(end: string): void {
    const { tokens } = this;
    let shape: Pick<Shape, "range" | "signed"> = {};
    do {
      this.module.hasParameters ||= tokens.symbol !== "localparam";
      if (tokens.accept("parameter") || tokens.accept("localparam"))
        shape = tokens.accept("integer")
          ? { signed: true, range: [31, 0] }
          : { signed: tokens.accept("signed"), range: parseRange(tokens) };
      const name = tokens.identifier("the name of a parameter");
      tokens.expect("=");
      tokens.constants.set(name, parseParameter(tokens, shape.range, shape.signed === true));
    } while (tokens.accept(","));
    tokens.expect(end);
  }

  private header(): void {
    const { tokens } = this;
    let shape: Shape | undefined;
    do {
      this.refuseBehaviour();
      shape = this.shape() ?? shape;
      const name = shape ? this.declare(shape) : this.port();
      this.module.ports.push(name);
      if (shape?.direction === "output") this.initialValue(name, true, tokens.line);
    } while (tokens.accept(","));
    tokens.expect(")");
  }

  /** `a`, `a[1]`, `{a, b}`, or `.name(…)` with one of those. Gives its name. */
  private port(): string {
    const { tokens, module } = this;
    const name = tokens.accept(".") ? tokens.identifier("the name of a port") : undefined;
    if (name !== undefined) tokens.expect("(");
    if (!tokens.isIdentifier && tokens.symbol !== "{") throw tokens.unexpected("a port");
    const nets = parseOperand(tokens);
    if (name !== undefined) tokens.expect(")");
    if (nets.kind === "name" && !nets.select && (name ?? nets.name) === nets.name) return nets.name;
    const key = name ?? `#${module.ports.length + 1}`;
    module.portNets ??= new Map();
    module.portNets.set(key, nets);
    return key;
  }

  private refuseBehaviour(): void {
    if (BEHAVIOURAL.has(this.tokens.symbol))
      throw this.tokens.behavioural(this.tokens.symbol === "`" ? "a macro or a directive" : quoted(this.tokens.text));
  }

  /** `output wire [3:0]`, if a declaration starts here. */
  private shape(): Shape | undefined {
    const { tokens } = this;
    const direction = DIRECTIONS.find((word) => tokens.accept(word));
    const type = NET_TYPES.has(tokens.symbol) ? tokens.next() : undefined;
    if (!direction && !type) return undefined;
    const shape: Shape = {
      direction,
      signed: tokens.accept("signed"),
      isRegister: type === "reg",
      supply: /^supply(.)/.exec(type ?? "")?.[1],
      pull: type === "tri0" ? 0 : type === "tri1" ? 1 : undefined,
    };
    shape.range = parseRange(tokens);
    skipDelay(tokens);
    return shape;
  }

  /** A register's is only its state at power-up. */
  private initialValue(name: string, isRegister: boolean, line: number): void {
    const { tokens, module } = this;
    if (tokens.accept("="))
      (isRegister ? module.starts : module.items).push(assignment(name, parseExpression(tokens), line));
  }

  private declare({ direction, range, signed, supply, pull }: Shape): string {
    const { tokens, module } = this;
    const { line } = tokens;
    const name = tokens.identifier("the name of a net");
    const before = module.declarations.get(name);
    const clash =
      (before?.range && range && before.range.join() !== range.join()) ||
      (before?.direction && direction && before.direction !== direction);
    if (clash) throw tokens.error(`${quoted(name)} was declared otherwise on line ${before?.line}`, line);
    module.declarations.set(name, {
      direction: direction ?? before?.direction,
      range: range ?? before?.range,
      signed: signed || before?.signed,
      line: before?.line ?? line,
    });
    if (pull !== undefined)
      module.items.push(assignment(name, { kind: "constant", bits: String(pull), sized: true }, line, "pull"));
    if (tokens.symbol === "[") throw tokens.behavioural("a memory");
    if (supply) module.items.push(assignment(name, { kind: "constant", bits: supply, sized: true }, line, "supply"));
    return name;
  }

  private item(): void {
    const { tokens, module } = this;
    this.refuseBehaviour();
    const { init } = tokens;
    const shape = this.shape();
    if (shape)
      this.each((line) => {
        const name = this.declare(shape);
        if (init) module.starts.push(assignment(name, parseExpression(new Tokens(init, tokens.file)), line));
        this.initialValue(name, shape.isRegister === true, line);
      });
    else if (tokens.accept("assign")) {
      skipDelay(tokens);
      this.each((line) => {
        const target = parseOperand(tokens);
        tokens.expect("=");
        module.items.push({ kind: "assign", target, value: parseExpression(tokens), line });
      });
    } else if (/^always(_ff|_latch)?$/.test(tokens.symbol)) module.items.push(parseAlways(tokens));
    else if (tokens.symbol === "initial") for (const start of parseInitial(tokens)) module.starts.push(start);
    else if (tokens.symbol === "parameter" || tokens.symbol === "localparam") this.parameters(";");
    else if (tokens.accept("defparam")) this.each(() => this.override());
    else if (tokens.symbol === "specify") parseSpecify(tokens, module);
    else if (tokens.symbol === "specparam") while (tokens.kind !== "end" && tokens.next() !== ";");
    else if (tokens.symbol === "module") throw tokens.unexpected('"endmodule"');
    else if (!tokens.accept(";")) this.instances();
  }

  private each(parse: (line: number) => void): void {
    do parse(this.tokens.line);
    while (this.tokens.accept(","));
    this.tokens.expect(";");
  }

  private parameterValue(): Expression | undefined {
    const { tokens } = this;
    if (!/^"|^\d+\./.test(tokens.symbol)) return parseExpression(tokens);
    tokens.next();
    return undefined;
  }

  private override(): void {
    const { tokens } = this;
    const { overrides } = this.module;
    const instance = tokens.identifier("the name of an instance");
    tokens.expect(".");
    const name = tokens.identifier("the name of a parameter");
    tokens.expect("=");
    overrides.set(instance, new Map(overrides.get(instance)).set(name, this.parameterValue()));
  }

  private instanceParameters(): Parameters | undefined {
    const { tokens } = this;
    if (!tokens.accept("#")) return undefined;
    const inBrackets = tokens.next() === "(";
    if (!inBrackets || tokens.symbol !== ".") {
      if (inBrackets) skipBrackets(tokens);
      return BY_POSITION;
    }
    const parameters = new Map<string, Expression | undefined>();
    do {
      tokens.expect(".");
      const name = tokens.identifier("the name of a parameter");
      tokens.expect("(");
      parameters.set(name, this.parameterValue());
      tokens.expect(")");
    } while (tokens.accept(","));
    tokens.expect(")");
    return parameters;
  }

  private instances(): void {
    const { tokens } = this;
    const type = tokens.identifier('a declaration, a gate, an instance, "assign" or "endmodule"');
    const parameters = this.instanceParameters();
    this.each((line) => {
      const name = tokens.isIdentifier ? tokens.next() : undefined;
      const range = parseRange(tokens);
      tokens.expect("(");
      const ports: string[] | undefined = tokens.symbol === "." ? [] : undefined;
      const connections: (Expression | undefined)[] = [];
      const connection = (): Expression | undefined =>
        tokens.symbol === "," || tokens.symbol === ")" ? undefined : parseExpression(tokens);
      do {
        if (ports) tokens.expect(".");
        ports?.push(tokens.identifier("the name of a port"));
        if (ports) tokens.expect("(");
        connections.push(connection());
        if (ports) tokens.expect(")");
      } while (tokens.accept(","));
      tokens.expect(")");
      this.module.items.push({ kind: "instance", type, name, range, parameters, connections, ports, line });
    });
  }
}

/** A module that cannot be read is skipped, and keeps its error for whoever uses it. */
function parseModule(tokens: Tokens): Module {
  const { isInCell } = tokens;
  const isPrimitive = tokens.accept("primitive");
  if (!isPrimitive) tokens.expect("module");
  const { line } = tokens;
  const module = emptyModule(tokens.identifier("the module's name"), line);
  try {
    module.isCell = isInCell;
    if (isPrimitive) {
      module.table = parseTable(tokens);
      // Only the model of a cell can use it.
      throw tokens.behavioural("a user-defined primitive", line);
    }
    new ModuleParser(tokens, module).parse();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const words = new Set<string>();
    while (tokens.symbol !== (isPrimitive ? "endprimitive" : "endmodule")) {
      if (tokens.kind === "end" || tokens.symbol === "module") throw error;
      words.add(tokens.next());
    }
    module.fault = { error, words };
  }
  tokens.next();
  return module;
}

/** `isBeside` says that the file is not the netlist's own. */
export function parseModules(text: string, file: string, isBeside = false): Map<string, Module> {
  const tokens = new Tokens(text, file);
  const modules = new Map<string, Module>();
  while (tokens.kind !== "end") {
    if (tokens.symbol === "`") throw tokens.behavioural("a macro or a directive");
    const module = parseModule(tokens);
    if (modules.has(module.name)) throw tokens.error(`module ${quoted(module.name)} is defined twice`, module.line);
    if (isBeside) module.file = file;
    modules.set(module.name, module);
  }
  return modules;
}
