import { Cnf } from "../../sat/cnf.js";
import type { ClauseSink, Literal } from "../../sat/solver.js";
import { IntList } from "../../support/collections.js";

const SHORT_CLAUSE = 8;

/** A reader's clauses, each with its line and without repeated literals. */
export class ClauseStore implements ClauseSink {
  readonly cnf = new Cnf();
  readonly lines = new IntList();
  /** The line of the clauses being added. */
  line = 1;

  newVariable(): number {
    return this.cnf.newVariable();
  }

  add(clause: readonly Literal[]): void {
    let distinct = clause.length <= SHORT_CLAUSE;
    for (let i = 1; distinct && i < clause.length; i++) distinct = clause.indexOf(clause[i]) === i;
    this.cnf.add(distinct ? clause : [...new Set(clause)]);
    this.lines.push(this.line);
  }
}
