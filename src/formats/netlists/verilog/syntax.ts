/** The structural part of Verilog, as a tree. */
import type { Row } from "../cells/state-table.js";

export interface Constant {
  readonly kind: "constant";
  /** The least significant bit comes first. Each is 0, 1 or x. */
  readonly bits: string;
  readonly sized: boolean;
  /** Whether it is all z. */
  readonly floats?: boolean;
  readonly signed?: boolean;
}

/** The width and the sign that an expression has on its own. */
export interface Type {
  readonly width: number;
  readonly signed: boolean;
}

export type Expression =
  /** `select` is a bit, or a part from one index to the other. That of `+:` and `-:` runs as the bus was declared. */
  | {
      readonly kind: "name";
      readonly name: string;
      readonly select?: readonly [number, number];
      readonly eitherWay?: boolean;
    }
  | Constant
  /** Also `$signed(a)` and `$unsigned(a)`. */
  | {
      readonly kind: "concatenation";
      readonly times: number;
      readonly of: readonly Expression[];
      readonly signed?: boolean;
      type?: Type;
    }
  /** One operand makes it unary, and `?` has three. `type` is kept once it is worked out. */
  | { readonly kind: "operator"; readonly operator: string; readonly of: readonly Expression[]; type?: Type };

export type Range = readonly [left: number, right: number];

export interface Declaration {
  direction?: "input" | "output" | "inout";
  range?: Range;
  signed?: boolean;

  readonly line: number;
}

export interface Assignment {
  /** A `pull` is the value of a net while nothing drives it. */
  readonly kind: "assign" | "supply" | "pull";
  readonly target: Expression;
  readonly value: Expression;
  readonly line: number;
}

/** A value that is no expression, such as a string, is left out. */
export type Parameters = ReadonlyMap<string, Expression | undefined>;

export interface Instance {
  readonly kind: "instance";
  readonly type: string;
  readonly name: string | undefined;
  /** Of an array of instances. */
  readonly range?: Range;
  /** What `#(…)` sets. Values by position, which may be delays, go under the empty name. */
  readonly parameters?: Parameters;
  /** Nothing stands for a port that is left open. */
  readonly connections: readonly (Expression | undefined)[];
  /** The port of each connection, if they go by name. */
  readonly ports: readonly string[] | undefined;
  readonly line: number;
}

export type Statement =
  | { readonly kind: "set"; readonly target: Expression; readonly value: Expression; readonly blocking?: boolean }
  | { readonly kind: "block"; readonly of: readonly Statement[] }
  | { readonly kind: "if"; readonly condition: Expression; readonly yes: Statement; readonly no?: Statement };

export interface Edge {
  readonly edge: "rising" | "falling";
  readonly signal: Expression;
}

/** `always @(posedge clock, negedge reset) …`, or without edges a latch. */
export interface Register {
  readonly kind: "register";
  readonly edges: readonly Edge[];
  readonly body: Statement;
  readonly line: number;
}

export interface Module {
  readonly name: string;
  readonly ports: string[];
  /** The nets behind each port that is more than a name, as in `.pair({a, b})`. One without a name goes by its place. */
  portNets?: Map<string, Expression>;
  readonly declarations: Map<string, Declaration>;
  readonly items: (Assignment | Instance | Register)[];
  /** The values of registers at power-up. */
  readonly starts: Assignment[];
  /** What `defparam` sets, by instance. */
  readonly overrides: Map<string, Parameters>;
  hasParameters?: boolean;
  /** If it is not from the netlist's own file. */
  file?: string;
  /** It stands under `celldefine, or has a specify block. */
  isCell?: boolean;
  /** The signal of which each net is a copy that a timing check delays. */
  delayed?: ReadonlyMap<string, string>;
  /** Of a user-defined primitive. */
  table?: { readonly rows: readonly Row[]; readonly hasState: boolean };
  /** Why it cannot be read, which matters only if it is used, and the words that were skipped. */
  fault?: { readonly error: Error; readonly words: ReadonlySet<string> };
  readonly line: number;
}

/** The most bits in one bus or expression. */
export const MOST_BITS = 1 << 20;
export const MOST_DEPTH = 1000;

export const widthOf = (bus: { readonly range?: Range } | undefined): number =>
  bus?.range ? Math.abs(bus.range[0] - bus.range[1]) + 1 : 1;

/** The index that is `offset` places from the right end. */
export const indexAt = ([left, right]: Range, offset: number): number =>
  left > right ? right + offset : right - offset;

export const namesIn = (expression: Expression): string[] =>
  expression.kind === "name" ? [expression.name] : expression.kind === "constant" ? [] : expression.of.flatMap(namesIn);

/** The declared nets that a port stands for. */
export function namesOfPort({ portNets }: Module, port: string): string[] {
  const expression = portNets?.get(port);
  return expression ? namesIn(expression) : [port];
}

/** Nothing if the module has no such port. */
export function directionOf(module: Module, port: string): Declaration["direction"] {
  if (!module.portNets) return module.declarations.get(port)?.direction;
  return module.ports.includes(port) ? module.declarations.get(namesOfPort(module, port)[0])?.direction : undefined;
}

export const emptyModule = (name: string, line: number): Module => ({
  name,
  ports: [],
  declarations: new Map(),
  items: [],
  starts: [],
  overrides: new Map(),
  line,
});
