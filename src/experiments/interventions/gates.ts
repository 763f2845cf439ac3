import type { Cnf } from "../../sat/cnf.js";
import { type Literal, negated } from "../../sat/solver.js";
import { ascending } from "../../support/collections.js";

export const [TRUE, FALSE] = [Infinity, -Infinity];

/**
 * ANDs and ORs over the literals of `cnf`, shared and with constants folded. No gate is ever negated, so it is enough
 * that a gate implies its definition, and only those that `require` reaches get a variable.
 */
export class Gates {
  private readonly first: number;
  private readonly gates: { readonly isAnd: boolean; readonly inputs: readonly Literal[] }[] = [];
  private readonly known = new Map<string, Literal>();

  constructor(private readonly cnf: Cnf) {
    this.first = cnf.variables + 1;
  }

  join(isAnd: boolean, given: readonly Literal[]): Literal {
    const neutral = isAnd ? TRUE : FALSE;
    if (given.includes(-neutral)) return -neutral;
    const inputs = [...new Set(given)].filter((input) => input !== neutral).sort(ascending);
    if (inputs.length < 2) return inputs[0] ?? neutral;
    const key = `${isAnd} ${inputs}`;
    if (!this.known.has(key)) this.known.set(key, this.first + this.gates.push({ isAnd, inputs }) - 1);
    return this.known.get(key) as Literal;
  }

  /** Writes the clauses that make `root` hold. A gate with one reader melts into that reader's clauses if it can. */
  require(root: Literal): void {
    const { cnf, first, gates } = this;
    if (root === FALSE) cnf.add([]);
    if (!Number.isFinite(root)) return;
    const readers = new Map([[root, 1]]);
    for (const literal of readers.keys())
      for (const input of gates[literal - first]?.inputs ?? []) readers.set(input, (readers.get(input) ?? 0) + 1);
    const variables = new Map<Literal, Literal>();
    // Each says: if all of `given` hold, so does one of `options`.
    const work: { given: Literal[]; options: readonly Literal[] }[] = [{ given: [], options: [root] }];
    const named = (literal: Literal): Literal => {
      if (literal < first) return literal;
      if (!variables.has(literal)) {
        variables.set(literal, cnf.newVariable());
        open([cnf.variables], literal, []);
      }
      return variables.get(literal) as Literal;
    };
    const open = (given: Literal[], gate: Literal, others: readonly Literal[]): void => {
      const { isAnd, inputs } = gates[gate - first];
      for (const part of isAnd ? inputs.map((input) => [input]) : [inputs])
        work.push({ given, options: [...others, ...part] });
    };
    for (const { given, options } of work) {
      const lone = options.filter((option) => option >= first && readers.get(option) === 1);
      const melting = lone.find((gate) => !gates[gate - first].isAnd) ?? (options.length <= 2 ? lone[0] : undefined);
      if (melting === undefined) {
        cnf.add([...negated(given), ...new Set(options.map(named))]);
        continue;
      }
      const others = options.filter((option) => option !== melting);
      // An AND copies the others into each of its clauses.
      if (gates[melting - first].isAnd) for (const other of others) readers.set(other, Infinity);
      open(given, melting, others);
    }
  }
}
