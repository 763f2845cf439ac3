/**
 * Parsing modules. The parsers on npm take all of SystemVerilog and are far too slow and large for a million gates,
 * so this one takes the structural subset and points to a synthesis tool for the rest.
 */
import { quoted } from "../../../support/words.js";
import { checkWidth, parseExpression, parseIndex, parseOperand } from "./expressions.js";
import type { Declaration, Expression, Module } from "./syntax.js";
import { Tokens } from "./tokens.js";

const NET_TYPES = new Set(["wire", "reg", "tri", "logic", "supply0", "supply1"]);
const BEHAVIOURAL = new Set(
  "initial always_ff always_comb always_latch function task generate genvar for if case integer real parameter localparam defparam primitive inout trireg wand wor ` nmos pmos cmos tran bufif0 bufif1 notif0 notif1 pullup pulldown".split(
    " ",
  ),
);

type Shape = Omit<Declaration, "line"> & { readonly supply?: string };

class ModuleParser {
  private readonly module: Module;

  constructor(private readonly tokens: Tokens) {
    const { line } = tokens;
    this.module = { name: tokens.identifier("the module's name"), ports: [], declarations: new Map(), items: [], line };
  }

  parse(): Module {
    const { tokens, module } = this;
    if (tokens.symbol === "#") throw tokens.behavioural("a module with parameters");
    if (tokens.accept("(") && !tokens.accept(")")) this.header();
    tokens.expect(";");
    while (!tokens.accept("endmodule")) this.item();
    const undeclared = module.ports.find((port) => !module.declarations.get(port)?.direction);
    if (undeclared !== undefined)
      throw tokens.error(`port ${quoted(undeclared)} is declared neither input nor output`, module.line);
    const ports = new Set(module.ports);
    for (const [name, { direction, line }] of module.declarations) {
      if (direction && !ports.has(name))
        throw tokens.error(`${direction} ${quoted(name)} is not among the ports of ${module.name}`, line);
    }
    // Only the usual helper, which holds one flip-flop and nothing else, may have an always block.
    const register = module.items.find((item) => item.kind === "register");
    if (register && module.items.length > 1)
      throw tokens.behavioural("an always block beside other logic", register.line);
    return module;
  }

  private header(): void {
    const { tokens } = this;
    let shape: Shape | undefined;
    do {
      this.refuseBehaviour();
      shape = this.shape() ?? shape;
      this.module.ports.push(shape ? this.declare(shape) : tokens.identifier("a port"));
    } while (tokens.accept(","));
    tokens.expect(")");
  }

  private refuseBehaviour(): void {
    if (BEHAVIOURAL.has(this.tokens.symbol))
      throw this.tokens.behavioural(this.tokens.symbol === "`" ? "a macro or a directive" : quoted(this.tokens.text));
  }

  /** `output wire [3:0]`, if a declaration starts here. */
  private shape(): Shape | undefined {
    const { tokens } = this;
    const direction = tokens.accept("input") ? "input" : tokens.accept("output") ? "output" : undefined;
    const type = NET_TYPES.has(tokens.symbol) ? tokens.next() : undefined;
    if (!direction && !type) return undefined;
    const shape: Shape = { direction, signed: tokens.accept("signed"), supply: /^supply(.)/.exec(type ?? "")?.[1] };
    if (!tokens.accept("[")) return shape;
    const left = parseIndex(tokens);
    tokens.expect(":");
    const right = parseIndex(tokens);
    checkWidth(tokens, Math.abs(left - right) + 1);
    tokens.expect("]");
    return { ...shape, range: [left, right] };
  }

  private declare({ direction, range, signed, supply }: Shape): string {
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
    if (tokens.symbol === "[") throw tokens.behavioural("a memory");
    if (supply)
      module.items.push({
        kind: "supply",
        target: { kind: "name", name },
        value: { kind: "constant", bits: supply, sized: true },
        line,
      });
    return name;
  }

  private item(): void {
    const { tokens, module } = this;
    this.refuseBehaviour();
    const isRegister = tokens.symbol === "reg";
    const shape = this.shape();
    if (shape) {
      this.each((line) => {
        const name = this.declare(shape);
        if (!tokens.accept("=")) return;
        const value = parseExpression(tokens);
        // A register's value here is only its state at power-up.
        if (!isRegister) module.items.push({ kind: "assign", target: { kind: "name", name }, value, line });
      });
    } else if (tokens.accept("assign")) {
      this.skipDelay();
      this.each((line) => {
        const target = parseOperand(tokens);
        tokens.expect("=");
        module.items.push({ kind: "assign", target, value: parseExpression(tokens), line });
      });
    } else if (tokens.symbol === "always") this.register();
    else if (tokens.symbol === "specify") while (tokens.kind !== "end" && tokens.next() !== "endspecify");
    else if (tokens.symbol === "module") throw tokens.unexpected('"endmodule"');
    else if (!tokens.accept(";")) this.instances();
  }

  private each(parse: (line: number) => void): void {
    do parse(this.tokens.line);
    while (this.tokens.accept(","));
    this.tokens.expect(";");
  }

  private skipDelay(): void {
    const { tokens } = this;
    if (!tokens.accept("#")) return;
    if (tokens.next() !== "(") return;
    while (tokens.kind === "number" || tokens.symbol === "," || tokens.symbol === ":") tokens.next();
    if (!tokens.accept(")")) throw tokens.behavioural("an instance with parameters");
  }

  private register(): void {
    const { tokens } = this;
    const { line } = tokens;
    const need = (found: boolean): void => {
      if (!found) throw tokens.behavioural("this always block", line);
    };
    const net = (): Expression => {
      need(tokens.isIdentifier && !BEHAVIOURAL.has(tokens.symbol));
      return { kind: "name", name: tokens.next() };
    };
    need(
      tokens.accept("always") &&
        tokens.accept("@") &&
        tokens.accept("(") &&
        (tokens.accept("posedge") || tokens.accept("negedge")),
    );
    net();
    need(tokens.accept(")"));
    const block = tokens.accept("begin");
    const target = net();
    need(tokens.accept("<=") || tokens.accept("="));
    this.skipDelay();
    const value = net();
    need(tokens.accept(";") && (!block || tokens.accept("end")));
    this.module.items.push({ kind: "register", target, value, line });
  }

  private instances(): void {
    const { tokens } = this;
    const type = tokens.identifier('a declaration, a gate, an instance, "assign" or "endmodule"');
    this.skipDelay();
    this.each((line) => {
      const name = tokens.isIdentifier ? tokens.next() : undefined;
      if (tokens.symbol === "[") throw tokens.behavioural("an array of instances");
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
      this.module.items.push({ kind: "instance", type, name, connections, ports, line });
    });
  }
}

export function parseModules(text: string, file: string): Map<string, Module> {
  const tokens = new Tokens(text, file);
  const modules = new Map<string, Module>();
  do {
    if (tokens.symbol === "`" || tokens.symbol === "primitive")
      throw tokens.behavioural(tokens.symbol === "`" ? "a macro or a directive" : "a user-defined primitive");
    tokens.expect("module");
    const module = new ModuleParser(tokens).parse();
    if (modules.has(module.name)) throw tokens.error(`module ${quoted(module.name)} is defined twice`, module.line);
    modules.set(module.name, module);
  } while (tokens.kind !== "end");
  return modules;
}
