/**
 * Functions of up to four variables as truth tables. Healthy logic is gathered into them, so that it needs no
 * variables of its own: four NANDs become one XOR, whose clauses propagate better too.
 */
import { inverts, Op } from "../../circuit/circuit.js";
import type { ClauseSink, Literal } from "../../sat/solver.js";
import { addClause, FALSE, TRUE } from "./gate-clauses.js";

export interface SmallFunction {
  readonly variables: readonly number[];
  /** Bit `i` is the value when the variables spell `i`. There are always 16. */
  readonly table: number;
}

const MOST_VARIABLES = 4;
const ALL = 0xffff;
/** The table of each variable alone. */
const COLUMNS = [0xaaaa, 0xcccc, 0xf0f0, 0xff00];

function withValue(table: number, position: number, value: boolean): number {
  const half = table & (value ? COLUMNS[position] : ~COLUMNS[position]);
  return value ? half | (half >> (1 << position)) : half | (half << (1 << position));
}

/** The table with each of its first `count` variables replaced by a column. */
function substituted(table: number, columns: readonly number[], count: number): number {
  if (table === 0 || table === ALL) return table;
  const [last, column] = [count - 1, columns[count - 1]];
  return (
    (column & substituted(withValue(table, last, true), columns, last)) |
    (~column & substituted(withValue(table, last, false), columns, last))
  );
}

/** `op` of the inputs, unless that takes too many variables. */
export function composed(op: number, inputs: readonly (Literal | SmallFunction)[]): SmallFunction | undefined {
  const variables: number[] = [];
  const columnOf = (variable: number): number => {
    const position = variables.indexOf(variable);
    return COLUMNS[position < 0 ? variables.push(variable) - 1 : position] ?? 0;
  };
  let table = op <= Op.Nand ? ALL : 0;
  for (const input of inputs) {
    const own =
      typeof input === "number"
        ? columnOf(Math.abs(input)) ^ (input < 0 ? ALL : 0)
        : substituted(input.table, input.variables.map(columnOf), input.variables.length);
    if (variables.length > MOST_VARIABLES) return undefined;
    table = op <= Op.Nand ? table & own : op <= Op.Nor ? table | own : table ^ own;
  }
  if (inverts(op)) table ^= ALL;
  const used = variables.filter((_, i) => withValue(table, i, true) !== table);
  if (used.length === variables.length) return { variables, table };
  const columns = variables.map((variable) => COLUMNS[used.indexOf(variable)] ?? 0);
  return { variables: used, table: substituted(table, columns, variables.length) };
}

/** The literal that the function is, if it is that simple. */
export function asLiteral({ variables, table }: SmallFunction): Literal | undefined {
  if (variables.length === 0) return table ? TRUE : FALSE;
  return variables.length > 1 ? undefined : table & 1 ? -variables[0] : variables[0];
}

/** Each entry is a position from 1, negative for a variable that is false. */
type Cube = readonly number[];

/** An irredundant cover of at least `lower` and at most `upper` (Minato and Morreale), and the table that it has. */
function cover(lower: number, upper: number, count: number, cube: Cube, into: Cube[]): number {
  if (lower === 0) return 0;
  if (upper === ALL) {
    into.push(cube);
    return ALL;
  }
  const last = count - 1;
  const [lower0, lower1, upper0, upper1] = [lower, upper].flatMap((table) => [
    withValue(table, last, false),
    withValue(table, last, true),
  ]);
  const only0 = cover(lower0 & ~upper1, upper0, last, [...cube, -count], into);
  const only1 = cover(lower1 & ~upper0, upper1, last, [...cube, count], into);
  const both = cover((lower0 & ~only0) | (lower1 & ~only1), upper0 & upper1, last, cube, into);
  return (only0 & ~COLUMNS[last]) | (only1 & COLUMNS[last]) | both;
}

const covers = new Map<number, Cube[]>();

function cubesOf(table: number): readonly Cube[] {
  let cubes = covers.get(table);
  if (!cubes) {
    cubes = [];
    cover(table, table, MOST_VARIABLES, [], cubes);
    covers.set(table, cubes);
  }
  return cubes;
}

/** `unless` ∨ (`output` ↔ the function) */
export function defineFunction(
  sink: ClauseSink,
  output: Literal,
  { variables, table }: SmallFunction,
  unless: Literal,
): void {
  for (let sign = 1; sign >= -1; sign -= 2) {
    for (const cube of cubesOf(sign > 0 ? table : table ^ ALL)) {
      const clause = [unless, sign * output];
      for (let i = 0; i < cube.length; i++)
        clause.push(cube[i] > 0 ? -variables[cube[i] - 1] : variables[-cube[i] - 1]);
      addClause(sink, clause);
    }
  }
}
