/**
 * DIMACS CNF and the formats built on it: WCNF old and new with HSD's observations, circumscriptino's `p circ`, and
 * aspino's `p ccnf`. They share their clauses and differ in their other kinds of line.
 */

import { type Literal, negated } from "../../sat/solver.js";
import { addAtMost } from "../../sat/totalizer.js";
import { InputError, located } from "../../support/errors.js";
import type { Steps } from "../../support/steps.js";
import { formatNumber, plural, quoted } from "../../support/words.js";
import { linesOf } from "../text.js";
import { ClauseStore } from "./clause-store.js";
import { MOST_ATOMS, type Roles, type Theory } from "./theory.js";

export type Dialect = "cnf" | "wcnf" | "circ" | "ccnf";

const LINE_KINDS: Record<Dialect, string> = { cnf: "", wcnf: "ho", circ: "wgvqn", ccnf: "oCv+" };
const UNSUPPORTED: Readonly<Record<string, string>> = {
  "circ a": "clauses added between iterations",
  "circ s": "assumptions for an iteration",
  "cnf a": "universal quantifiers",
  "cnf e": "existential quantifiers",
  "cnf x": "XOR constraints",
};
/** The size of a cardinality constraint's encoding is its length times its slack. */
const MOST_CARDINALITY_SIZE = 20_000_000;
const STEP_CHARACTERS = 1 << 18;

interface Header {
  readonly line: number;
  readonly atoms?: number;
  readonly clauses?: number;
  /** The weight from which a clause is hard. */
  readonly top?: bigint;
  readonly maximize?: boolean;
}

const PLAIN_CLAUSE = /^(?:-?[1-9]\d{0,8} ){1,1000}0 ?$/;

class DimacsReader {
  private readonly store = new ClauseStore();
  private readonly warnings: string[] = [];
  private readonly names = new Map<number, string>();
  private readonly falseNames = new Map<number, string>();
  private readonly minimized: Literal[] = [];
  private readonly fixed: number[] = [];
  private readonly soft: number[] = [];
  private readonly weights = new Set<bigint>();
  private readonly observations: Literal[][] = [];
  private readonly cardinalities: { literals: Literal[]; least: number; line: number }[] = [];
  private header?: Header;
  private query?: Literal;
  private atoms = 0;
  private line = 1;
  /** The list of literals that a 0 has yet to end, and what to do with it then. */
  private pending?: { literals: Literal[]; line: number; end(literals: Literal[]): void };

  constructor(
    private readonly file: string,
    private dialect: Dialect,
  ) {}

  *read(text: string): Steps<Theory> {
    let unpaused = 0;
    for (const { text: raw, line } of linesOf(text)) {
      unpaused += raw.length;
      if (unpaused > STEP_CHARACTERS) {
        unpaused = 0;
        yield;
      }
      this.line = line;
      if (this.takesPlainClause(raw)) continue;
      const content = raw.trim();
      // SATLIB's files end in "%" and a stray 0.
      if (content.startsWith("%")) break;
      if (content.startsWith("c")) this.comment(content);
      else if (content.length > STEP_CHARACTERS && /^[-+\d\s]*$/.test(content.slice(1))) yield* this.longLine(content);
      else if (content !== "") this.statement(content);
    }
    return this.finish();
  }

  /** Lists of literals run on across lines, so a line of them can be taken in pieces. */
  private *longLine(content: string): Steps<void> {
    const blank = /\s/g;
    for (let from = 0; from < content.length; from = blank.lastIndex || content.length) {
      blank.lastIndex = from + STEP_CHARACTERS;
      const piece = content.slice(from, blank.exec(content)?.index).trim();
      if (piece) this.statement(piece);
      yield;
    }
  }

  /** Nearly every line is one whole clause over atoms that the header has announced. */
  private takesPlainClause(text: string): boolean {
    if (this.pending || this.dialect !== "cnf" || !PLAIN_CLAUSE.test(text)) return false;
    const literals: Literal[] = JSON.parse(`[${text.slice(0, text.lastIndexOf(" 0")).replaceAll(" ", ",")}]`);
    for (let i = 0; i < literals.length; i++) if (literals[i] > this.atoms || -literals[i] > this.atoms) return false;
    this.store.line = this.line;
    this.store.add(literals);
    return true;
  }

  private error(text: string, line = this.line): InputError {
    return new InputError(text, { file: this.file, line });
  }

  private warn(text: string, line = this.line): void {
    this.warnings.push(located({ file: this.file, line }, text));
  }

  private comment(content: string): void {
    const named = /^c\s+(\d+)\$?\s+(\S.*)$/.exec(content);
    // A name of one word wins over a remark that happens to start with a number.
    if (named && !(this.names.has(Number(named[1])) && /\s/.test(named[2]))) this.names.set(Number(named[1]), named[2]);
  }

  private integer(word: string | undefined, what: string): number {
    if (word === undefined || !/^[-+]?\d+$/.test(word))
      throw this.error(`expected ${what}, found ${word === undefined ? "nothing" : quoted(word)}`);
    return Number(word);
  }

  private mention(count: number): void {
    if (count > MOST_ATOMS) throw this.error(`${count} is more than the limit of ${formatNumber(MOST_ATOMS)} atoms`);
    if (count > this.atoms) this.atoms = count;
  }

  private literal(word: string | undefined): Literal {
    const literal = this.integer(word, "a literal");
    this.mention(Math.abs(literal));
    return literal;
  }

  private statement(content: string): void {
    const words = content.split(/\s+/);
    const [kind] = words;
    if (/^[-+]?\d/.test(kind) || (kind === "h" && this.dialect === "wcnf")) this.literals(words, 0);
    else if (this.pending)
      throw this.error(`expected a literal or the closing 0 of line ${this.pending.line}, found ${quoted(kind)}`);
    else if (kind === "p") this.readHeader(words);
    else if (kind.length > 1 || !LINE_KINDS[this.dialect].includes(kind)) {
      const meaning = UNSUPPORTED[`${this.dialect} ${kind[0]}`];
      throw this.error(
        `lines of kind ${quoted(kind)}${meaning ? ` (${meaning})` : ""} are not supported in "p ${this.dialect}" files`,
      );
    } else if (kind === "v") this.visible(content);
    else if (kind === "n") this.mention(this.integer(words[1], "the number of atoms"));
    else if (this.dialect === "circ") this.oneLiteral(words);
    else this.list(words);
  }

  private readHeader([, dialect, ...rest]: string[]): void {
    if (this.header || this.store.cnf.size > 0) throw this.error('a "p" line must come once, before the clauses');
    if (!Object.hasOwn(LINE_KINDS, dialect ?? ""))
      throw this.error(`the format ${quoted(`p ${dialect ?? ""}`)} is not supported: expected cnf, wcnf, circ or ccnf`);
    this.dialect = dialect as Dialect;
    const { line } = this;
    if (dialect === "ccnf" && rest[0] !== "+" && rest[0] !== "-")
      throw this.error('expected "p ccnf -" to minimise or "p ccnf +" to maximise');
    if (dialect === "ccnf" || dialect === "circ") {
      this.header = { line, maximize: rest[0] === "+" };
      return;
    }
    const [atoms, clauses] = ["atoms", "clauses"].map((what, i) =>
      i < rest.length ? this.integer(rest[i], `the number of ${what}`) : undefined,
    );
    this.mention(atoms ?? 0);
    this.header = { line, atoms, clauses, top: dialect === "wcnf" && rest[2] ? this.weight(rest[2]) : undefined };
  }

  private weight(word: string): bigint {
    if (!/^\d{1,40}$/.test(word)) throw this.error(`expected a weight, found ${quoted(word)}`);
    return BigInt(word);
  }

  private visible(content: string): void {
    const named = /^v\s+(-?[1-9]\d*)\s+(.*)$/.exec(content);
    if (!named) this.warn("ignored a line that only sets how circumscriptino prints");
    else if (this.literal(named[1]) > 0) this.names.set(Number(named[1]), named[2]);
    else this.falseNames.set(-Number(named[1]), named[2]);
  }

  private oneLiteral([kind, word, ...rest]: string[]): void {
    const literal = this.literal(word);
    if (literal === 0 || rest.length > 0) throw this.error(`a "${kind}" line takes one literal`);
    if (kind === "q" && this.query !== undefined) throw this.error('there is more than one "q" line');
    if (kind === "q") this.query = literal;
    else if (kind === "w") this.minimized.push(-literal);
    else this.fixed.push(Math.abs(literal));
  }

  private list(words: string[]): void {
    const { line } = this;
    const [kind] = words;
    const least = kind === "+" ? this.integer(words[1], "a bound") : 0;
    const end = (literals: Literal[]): void => {
      if (kind === "+") this.cardinalities.push({ literals, least, line });
      else if (kind === "C") for (const literal of literals) this.fixed.push(Math.abs(literal));
      else if (this.dialect === "wcnf") this.observations.push(literals);
      else for (const literal of literals) this.minimized.push(this.header?.maximize ? -literal : literal);
    };
    this.pending = { literals: [], line, end };
    this.literals(words, kind === "+" ? 2 : 1);
  }

  private readonly addClause = (literals: Literal[]): void => this.store.add(literals);

  private literals(words: readonly string[], from: number): void {
    for (let i = from; i < words.length; i++) {
      if (!this.pending) {
        if (words[i] === "c") return;
        this.store.line = this.line;
        this.pending = { literals: [], line: this.line, end: this.addClause };
        if (this.dialect === "wcnf") this.weigh(words[i++]);
        if (i === words.length) return;
      }
      const literal = this.literal(words[i]);
      if (literal !== 0) this.pending.literals.push(literal);
      else {
        this.pending.end(this.pending.literals);
        this.pending = undefined;
      }
    }
  }

  private weigh(word: string): void {
    const top = this.header?.top;
    if (word === "h" || (top !== undefined && this.weight(word) >= top)) return;
    this.soft.push(this.store.cnf.size);
    if (this.weights.size < 2) this.weights.add(this.weight(word));
  }

  private checkCounts(): void {
    const { header, pending, store } = this;
    if (pending) {
      if (header?.clauses !== store.cnf.size + 1)
        throw this.error("this list has no closing 0. Is the file cut short?", pending.line);
      this.warn("the last clause has no closing 0", pending.line);
      pending.end(pending.literals);
    }
    if (!header && store.cnf.size === 0) throw this.error("the file has no header and no clauses", 1);
    if (!header && this.dialect === "cnf") this.warn('there is no "p cnf" header', 1);
    if (header?.atoms !== undefined && header.atoms < this.atoms)
      this.warn(`the header says ${plural(header.atoms, "atom")}, but there are ${this.atoms}`, header.line);
    if (header?.clauses !== undefined && header.clauses !== store.cnf.size) {
      const last = store.cnf.size - 1;
      const empty =
        last >= 0 && store.cnf.clause(last).length === 0 ? ", and the last is a lone 0: the empty clause" : "";
      this.warn(
        `the header says ${plural(header.clauses, "clause")}, but there are ${store.cnf.size}${empty}`,
        header.line,
      );
    }
    if (this.weights.size > 1)
      this.warn("the weights of soft clauses are ignored: sets are ordered by size", header?.line ?? 1);
  }

  private roles(): Roles {
    const roleOf = new Int8Array(this.atoms + 1);
    let twice = 0;
    const distinct = (literals: readonly Literal[], role: number): Literal[] =>
      literals.filter((literal) => {
        const [atom, own] = [Math.abs(literal), Math.sign(literal) * role];
        const before = roleOf[atom];
        if (before !== 0 && before !== own) twice ||= atom;
        roleOf[atom] = own;
        return before === 0;
      });
    const [minimized, fixed] = [distinct(this.minimized, 1), distinct(this.fixed, 2)];
    if (twice)
      throw this.error(
        `atom ${twice} has two roles: it can be only one of minimised, maximised and fixed`,
        this.header?.line,
      );
    return { minimized, fixed };
  }

  private finish(): Theory {
    this.checkCounts();
    const { store, atoms, dialect } = this;
    store.cnf.variables = atoms;
    let size = 0;
    for (const { literals, least, line } of this.cardinalities) {
      store.line = line;
      if (least > 1) size += literals.length * Math.max(0, literals.length - least);
      if (size > MOST_CARDINALITY_SIZE)
        throw this.error("the cardinality constraints are too large to encode as clauses", line);
      if (least === 1) store.add(literals);
      else addAtMost(store, negated(literals), literals.length - least);
    }
    for (const atom of this.names.keys()) if (atom < 1 || atom > atoms) this.names.delete(atom);
    const { file, warnings, names, query, observations } = this;
    const roles = dialect === "circ" || dialect === "ccnf" ? this.roles() : undefined;
    const soft = dialect === "wcnf" ? this.soft : undefined;
    return {
      file,
      atoms,
      warnings,
      cnf: store.cnf,
      lines: store.lines.view(),
      names,
      falseNames: this.falseNames,
      isText: false,
      roles,
      query,
      soft,
      observations,
    };
  }
}

/** `dialect` holds unless a header says otherwise. */
export function parseDimacs(text: string, file: string, dialect: Dialect): Steps<Theory> {
  return new DimacsReader(file, dialect).read(text);
}
