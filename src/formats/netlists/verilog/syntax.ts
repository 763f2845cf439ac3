/** The structural part of Verilog, as a tree. */

export type Expression =
  /** `select` is a bit, or a part from one index to the other. */
  | { readonly kind: "name"; readonly name: string; readonly select?: readonly [number, number] }
  /** The least significant bit comes first. Each is 0, 1 or x. */
  | { readonly kind: "constant"; readonly bits: string; readonly sized: boolean }
  | { readonly kind: "concatenation"; readonly times: number; readonly of: readonly Expression[] }
  /** One operand makes it unary, and `?` has three. */
  | { readonly kind: "operator"; readonly operator: string; readonly of: readonly Expression[] };

export interface Declaration {
  direction?: "input" | "output";
  range?: readonly [left: number, right: number];
  signed?: boolean;
  readonly line: number;
}

export interface Assignment {
  readonly kind: "assign" | "supply";
  readonly target: Expression;
  readonly value: Expression;
  readonly line: number;
}

export interface Instance {
  readonly kind: "instance";
  readonly type: string;
  readonly name: string | undefined;
  /** Nothing stands for a port that is left open. */
  readonly connections: readonly (Expression | undefined)[];
  /** The port of each connection, if they go by name. */
  readonly ports: readonly string[] | undefined;
  readonly line: number;
}

/** `always @(posedge clock) target <= value;` */
export interface Register {
  readonly kind: "register";
  readonly target: Expression;
  readonly value: Expression;
  readonly line: number;
}

export interface Module {
  readonly name: string;
  readonly ports: string[];
  readonly declarations: Map<string, Declaration>;
  readonly items: (Assignment | Instance | Register)[];
  readonly line: number;
}

/** The most bits in one bus or expression. */
export const MOST_BITS = 1 << 20;
export const MOST_DEPTH = 200;
