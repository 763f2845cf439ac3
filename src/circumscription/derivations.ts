/**
 * Minimal models without a solver, where every atom is minimised. If only falsehood is ever chosen, each atom that unit
 * propagation makes true is the one way left to satisfy a clause whose body was derived before it. No smaller model can
 * lack it, so a model that is reached in this way is minimal.
 */

import type { Cnf } from "../sat/cnf.js";
import type { Literal } from "../sat/solver.js";
import type { Adjacency } from "../support/collections.js";
import { Random } from "../support/random.js";
import type { Watch } from "../support/watch.js";
import { occurrences } from "./propagation.js";

const MOST_TRIES = 20;

class Derivations {
  private readonly heads: Adjacency;
  private readonly bodies: Adjacency;
  private readonly values: Int8Array;
  /** By clause: its literals that are not false, and the atoms of its body that are not true. */
  private readonly left: Int32Array;
  private readonly missing: Int32Array;
  /** By atom: how often it was the head that was chosen. */
  private readonly uses: Int32Array;
  private readonly trail: Literal[] = [];
  /** The clauses whose bodies hold, but for those that propagation satisfies at once. */
  private readonly fired: number[] = [];
  private readonly waiting: Literal[] = [];
  private readonly random = new Random(1);

  constructor(private readonly cnf: Cnf) {
    [this.heads, this.bodies] = [occurrences(cnf, 1), occurrences(cnf, -1)];
    [this.values, this.uses] = [new Int8Array(cnf.variables + 1), new Int32Array(cnf.variables + 1)];
    [this.left, this.missing] = [new Int32Array(cnf.size), new Int32Array(cnf.size)];
    for (const clause of this.bodies.items) this.missing[clause]++;
    for (let clause = 0; clause < cnf.size; clause++) {
      this.left[clause] = cnf.start[clause + 1] - cnf.start[clause];
      if (this.missing[clause] === 0) this.fired.push(clause);
    }
  }

  /** Whether it has reached a model, with many atoms that are `wanted`. Those are then handed to `found`. */
  next(wanted: Uint8Array, found: (atom: number) => void): boolean {
    const { fired, trail } = this;
    const facts = fired.length;
    let at = 0;
    while (at < fired.length && this.satisfy(fired[at], wanted)) at++;
    const isModel = at === fired.length;
    for (let i = 0; isModel && i < trail.length; i++) if (trail[i] > 0 && wanted[trail[i]]) found(trail[i]);
    this.undo(0, facts);
    return isModel;
  }

  /** Tries the heads that have been chosen least, and those that are wanted before the others. */
  private satisfy(clause: number, wanted: Uint8Array): boolean {
    const { values, uses, trail, fired, random } = this;
    const { literals, start } = this.cnf;
    const [first, end] = [start[clause], start[clause + 1]];
    for (let i = first; i < end; i++) if (literals[i] > 0 && values[literals[i]] > 0) return true;
    for (const failed: number[] = []; ; ) {
      let head = 0;
      let least = Infinity;
      for (let i = first; i < end; i++) {
        const atom = literals[i];
        if (atom < 0 || values[atom] !== 0 || failed.includes(atom)) continue;
        const cost = uses[atom] + (wanted[atom] ? 0 : 2) + (random.word() & 255) / 128;
        if (cost < least) head = atom;
        if (cost < least) least = cost;
      }
      if (head === 0 || failed.length === MOST_TRIES) return false;
      const depth = trail.length;
      const count = fired.length;
      uses[head]++;
      let i = first;
      while (i < end && (literals[i] < 0 || literals[i] === head || this.make(-literals[i]))) i++;
      if (i === end && this.make(head)) return true;
      this.undo(depth, count);
      failed.push(head);
    }
  }

  /** Returns false at a conflict. */
  private make(first: Literal): boolean {
    const { values, left, missing, trail, fired } = this;
    const { literals, start } = this.cnf;
    const { waiting } = this;
    waiting.length = 0;
    for (waiting.push(first); waiting.length > 0; ) {
      const literal = waiting.pop() as Literal;
      const atom = Math.abs(literal);
      if (values[atom] * literal < 0) return false;
      if (values[atom] !== 0) continue;
      values[atom] = literal > 0 ? 1 : -1;
      trail.push(literal);
      const { start: from, items } = literal > 0 ? this.bodies : this.heads;
      for (let j = from[atom]; j < from[atom + 1]; j++) {
        const clause = items[j];
        if (literal > 0 && --missing[clause] === 0 && left[clause] > 2) fired.push(clause);
        if (--left[clause] > 1) continue;
        // With no literal left, the last one shows the conflict.
        let i = start[clause];
        while (i < start[clause + 1] - 1 && values[Math.abs(literals[i])] * literals[i] < 0) i++;
        if (values[Math.abs(literals[i])] * literals[i] <= 0) waiting.push(literals[i]);
      }
    }
    return true;
  }

  private undo(depth: number, fired: number): void {
    const { values, left, missing, trail } = this;
    while (trail.length > depth) {
      const literal = trail.pop() as Literal;
      const atom = Math.abs(literal);
      const { start, items } = literal > 0 ? this.bodies : this.heads;
      values[atom] = 0;
      for (let j = start[atom]; j < start[atom + 1]; j++) {
        left[items[j]]++;
        if (literal > 0) missing[items[j]]++;
      }
    }
    this.fired.length = fired;
  }
}

const MOST_FRUITLESS_TRIES = 4;

/** Some of the `open` atoms that are true in a minimal model. Nothing if no model was found, though there may be one. */
export async function derivable(cnf: Cnf, open: readonly number[], watch: Watch): Promise<number[] | undefined> {
  const derivations = new Derivations(cnf);
  const wanted = new Uint8Array(cnf.variables + 1);
  for (const atom of open) wanted[atom] = 1;
  const found: number[] = [];
  let [hasModel, fruitless] = [false, 0];
  const take = (atom: number): void => {
    wanted[atom] = 0;
    fruitless = 0;
    found.push(atom);
  };
  while (fruitless++ < MOST_FRUITLESS_TRIES && !(hasModel && found.length === open.length)) {
    if (watch.due) await watch.pause();
    hasModel = derivations.next(wanted, take) || hasModel;
  }
  return hasModel ? found : undefined;
}
