/**
 * A theory without the atoms that occur nowhere, so that no algorithm need know of them.
 *
 * Those left out count as false. A minimised one is false in every minimal model anyway. A varying or fixed one may be
 * either, which matters only to a list of all models. There each doubles the rows, so with 64 of a role kept the list
 * can never end, and nobody can miss the others.
 */

import type { Circumscription } from "../circumscription/theory.js";
import type { Cnf } from "../sat/cnf.js";
import type { Literal } from "../sat/solver.js";
import { ascending, IntList } from "../support/collections.js";
import { type Casting, ROLE } from "./roles.js";

const SPARE_ATOMS = 64;
/** So few cost nothing, and a theory that keeps its numbers keeps the order of its models. */
const MOST_IDLE_ATOMS = 1000;

export class UsedAtoms {
  readonly cnf: Cnf;
  /** The new number of each variable, or 0. */
  private readonly numbers: Int32Array;
  private readonly originals: Int32Array;

  /** `mentioned` are the literals that count besides those of the clauses. */
  constructor(cnf: Cnf, mentioned: readonly ArrayLike<Literal>[], roleOf: Uint8Array = new Uint8Array(0)) {
    const numbers = new Int32Array(cnf.variables + 1);
    for (const list of [cnf.toFlat().literals, ...mentioned])
      for (let i = 0; i < list.length; i++) numbers[Math.abs(list[i])] = 1;
    const spare = [0, 0, 0, 0, 0];
    spare[ROLE.vary] = spare[ROLE.fix] = SPARE_ATOMS;
    spare[ROLE.maximize] = roleOf.length;
    const originals = new IntList();
    originals.push(0);
    for (let variable = 1; variable < numbers.length; variable++) {
      if (numbers[variable] === 0 && (variable >= roleOf.length || spare[roleOf[variable]]-- <= 0)) continue;
      numbers[variable] = originals.length;
      originals.push(variable);
    }
    const keepsAll = numbers.length - originals.length <= MOST_IDLE_ATOMS;
    if (keepsAll) for (let variable = 1; variable < numbers.length; variable++) numbers[variable] = variable;
    this.numbers = numbers;
    this.originals = keepsAll ? numbers : originals.view();
    this.cnf = keepsAll ? cnf : cnf.renamed(originals.length - 1, this.inner);
  }

  /** The literal in the new numbers, or 0 if its atom is left out. */
  readonly inner = (literal: Literal): Literal => (literal > 0 ? this.numbers[literal] : -this.numbers[-literal]);

  /** In the old numbers and in order, without any variable above `atoms`. */
  outer(variables: Iterable<number>, atoms: number): number[] {
    const found: number[] = [];
    for (const variable of variables)
      if (variable < this.originals.length && this.originals[variable] <= atoms) found.push(this.originals[variable]);
    return found.sort(ascending);
  }

  /** CIRC[A; P; Z]. `mirrors` has, for each maximised atom, the hidden minimised atom that is its negation. */
  circumscribe({ roleOf, inFile }: Casting): Circumscription & { readonly mirrors: ReadonlyMap<number, number> } {
    const having = (...roles: number[]): number[] => {
      const atoms: number[] = [];
      for (let atom = 1; atom < this.originals.length && this.originals[atom] < roleOf.length; atom++)
        if (roles.includes(roleOf[this.originals[atom]])) atoms.push(atom);
      return atoms;
    };
    const maximized = inFile?.minimized.filter((literal) => literal < 0).map((literal) => this.inner(-literal)) ?? [];
    const cnf = maximized.length > 0 ? this.cnf.copy() : this.cnf;
    const mirrors = new Map<number, number>();
    for (const atom of maximized) {
      const mirror = cnf.newVariable();
      cnf.add([mirror, atom]);
      cnf.add([-mirror, -atom]);
      mirrors.set(atom, mirror);
    }
    return {
      cnf,
      minimized: having(ROLE.minimize).concat([...mirrors.values()]),
      varying: having(ROLE.vary, ROLE.maximize),
      fixed: inFile?.fixed.map(this.inner).filter(Boolean) ?? having(ROLE.fix),
      mirrors,
    };
  }
}
