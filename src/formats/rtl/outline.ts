/**
 * The outline of a design: its modules, their declarations and their statements. An expression is only a span of tokens,
 * since Yosys works out what it means.
 */

/** The tokens from `from` up to but without `to`. */
export interface Span {
  readonly from: number;
  readonly to: number;
}

export interface Assignment extends Span {
  readonly kind: "assignment";
  /** Empty for a `return`. */
  readonly target: Span;
  readonly operator: string;
  readonly value: Span;
}

export interface CaseItem {
  /** None for the default. */
  readonly labels: readonly Span[];
  readonly body: Statement;
}

export type Statement =
  | Assignment
  | (Span & { readonly kind: "block"; readonly of: readonly Statement[] })
  | (Span & { readonly kind: "if"; readonly condition: Span; readonly yes: Statement; readonly no?: Statement })
  | (Span & {
      readonly kind: "case";
      readonly keyword: string;
      readonly selector: Span;
      readonly items: readonly CaseItem[];
    })
  | (Span & { readonly kind: "loop"; readonly keyword: string; readonly head: Span; readonly body: Statement })
  | (Span & { readonly kind: "system task" | "other" });

/** An `always` or `initial` block, a function or a task. */
export interface Process extends Span {
  readonly keyword: string;
  /** Of a function or a task. */
  readonly name?: string;
  /** What stands in the brackets of `@( )`. */
  readonly events: readonly Span[];
  readonly body: Statement;
  readonly isGenerated: boolean;
}

export interface Connection extends Span {
  /** By name or by position. */
  readonly port: string | number;
  readonly value: Span;
}

/** One statement may make several instances. */
export interface Instantiation extends Span {
  readonly type: string;
  readonly names: readonly string[];
  readonly connections: readonly Connection[];
  /** What it gives to parameters. */
  readonly overrides: readonly Connection[];
  /** Whether it is all that a generate `if` or `for` holds. */
  readonly isAlone: boolean;
}

export interface Declared extends Span {
  /** `input`, `wire`, `reg`, `parameter` and so on. */
  readonly keyword: string;
  readonly isArray: boolean;
  readonly value?: Span;
}

export interface ModuleOutline extends Span {
  readonly name: string;
  /** Just after the header. */
  readonly body: number;
  readonly ports: string[];
  readonly declared: Map<string, Declared[]>;
  readonly assignments: Assignment[];
  readonly processes: Process[];
  readonly instantiations: Instantiation[];
}

export function* statementsIn(statement: Statement): Generator<Statement> {
  yield statement;
  if (statement.kind === "block") for (const inner of statement.of) yield* statementsIn(inner);
  else if (statement.kind === "if")
    for (const inner of [statement.yes, statement.no ?? []].flat()) yield* statementsIn(inner);
  else if (statement.kind === "case") for (const { body } of statement.items) yield* statementsIn(body);
  else if (statement.kind === "loop") yield* statementsIn(statement.body);
}

export const assignmentsIn = (statement: Statement): Assignment[] =>
  [...statementsIn(statement)].filter((inner) => inner.kind === "assignment");

export const isDeclaredAs = ({ declared }: ModuleOutline, name: string, keywords: RegExp): boolean =>
  declared.get(name)?.some(({ keyword }) => keywords.test(keyword)) === true;

export const PARAMETER = /^(parameter|localparam)$/;
