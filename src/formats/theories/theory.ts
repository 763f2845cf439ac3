import type { Cnf } from "../../sat/cnf.js";
import type { Literal } from "../../sat/solver.js";

/** A number in DIMACS and its relatives, and a name in the text form. */
export type Atom = number | string;

/** @internal What the file itself says is minimised and fixed. The other atoms vary. */
export interface Roles {
  /** A negative literal maximises its atom. */
  readonly minimized: readonly Literal[];
  readonly fixed: readonly number[];
}

/** A propositional theory. Get one from `readTheory` or `parseTheory`. */
export interface Theory {
  /** The number of atoms, not counting auxiliary ones. */
  readonly atoms: number;
  /** What the reader had to say about the file. */
  readonly warnings: readonly string[];
  /** @internal */
  readonly file: string;
  /** @internal The variables above `atoms` are auxiliary. No clause has a literal twice. */
  readonly cnf: Cnf;
  /** @internal The line of each clause. */
  readonly lines: Int32Array;
  /** @internal */
  readonly names: ReadonlyMap<number, string>;
  /** @internal What a model shows for an atom that is false in it. */
  readonly falseNames?: ReadonlyMap<number, string>;
  /** @internal Whether the file was read as CNF, but could as well be a WCNF of soft clauses. */
  readonly mayBeWeighted?: boolean;
  /** @internal Whether atoms go by name alone. */
  readonly isText: boolean;
  /** @internal */
  readonly roles?: Roles;
  /** @internal */
  readonly query?: Literal;
  /** @internal The clauses that may be dropped, if the file tells them from hard ones. */
  readonly soft?: readonly number[];
  /** @internal */
  readonly observations: readonly (readonly Literal[])[];
}

/** @internal */
export const MOST_ATOMS = 10_000_000;

/** @internal */
export const atomOf = (theory: Theory, atom: number): Atom =>
  theory.isText ? (theory.names.get(atom) as string) : atom;
