/**
 * Minimal correction subsets by branching on the atoms, one size after another. An assignment that falsifies exactly k
 * clauses, among them no smaller set that is known, gives one of size k. The bound counts disjoint conflicts of unit
 * propagation (Li, Manyà and Planes, 2005). On few atoms with many conflicts this is far faster than finding cores.
 */

import type { Cnf } from "../sat/cnf.js";
import type { Turn } from "../sat/turns.js";
import { type Adjacency, adjacency, ascending } from "../support/collections.js";
import { SetTrie } from "../support/set-trie.js";

const STEPS_PER_TURN = 50_000;
/** In place of a literal to branch on. */
const [LEAF, DEAD_END] = [0, 1];
/** Why a literal is true. */
const [CHOSEN, IMPLIED] = [1, 2];

/** Literals are numbered so that the lowest bit negates. */
const codeOf = (literal: number): number => (literal > 0 ? 2 * literal : 1 - 2 * literal);

export class Falsifier {
  private readonly clauses: Adjacency;
  private readonly occurs: Adjacency;
  /** By literal: why it is true, or 0. */
  private readonly holds: Uint8Array;
  /** By clause: its literals without a value, and how many reasons there are to overlook it. */
  private readonly open: Int32Array;
  private readonly closed: Int32Array;
  private readonly falsified: number[] = [];
  /** Work space: by literal a score and the clause that implied it, and lists of literals and of clauses. */
  private readonly scores: Float64Array;
  private readonly reasons: Int32Array;
  private readonly trail: Int32Array;
  private readonly queue: Int32Array;
  private readonly used: Int32Array;
  private readonly known = new SetTrie();
  private steps = 0;
  private wasCut = false;
  /** Whether the falsified clauses, or the known sets, have grown since they were last compared. */
  private isFresh = true;

  constructor(
    cnf: Cnf,
    private readonly isSoft: Uint8Array,
  ) {
    const codes = Array.from(cnf, (clause) => [...new Set(clause.map(codeOf))]);
    const each = (link: (clause: number, code: number) => void): void => {
      for (const [clause, own] of codes.entries()) for (const code of own) link(clause, code);
    };
    const literals = 2 * cnf.variables + 2;
    this.clauses = adjacency(cnf.size, each);
    this.occurs = adjacency(literals, (link) => each((clause, code) => link(code, clause)));
    this.open = Int32Array.from(codes, ({ length }) => length);
    this.closed = Int32Array.from(codes, (own) => Number(own.some((code) => own.includes(code ^ 1))));
    [this.holds, this.scores] = [new Uint8Array(literals), new Float64Array(literals)];
    [this.reasons, this.trail] = [new Int32Array(literals), new Int32Array(literals)];
    [this.queue, this.used] = [new Int32Array(cnf.size), new Int32Array(cnf.size)];
    for (const [clause, own] of codes.entries()) if (own.length === 0) this.falsified.push(clause);
  }

  /** Each set as indices of clauses, in order. */
  *sets(maxSize: number): Generator<Turn<number[]>> {
    this.wasCut = true;
    for (let size = this.falsified.length; size <= maxSize && this.wasCut; size++) {
      this.wasCut = false;
      const path: number[] = [];
      for (let next = this.visit(size); ; next = this.visit(size)) {
        if (next === LEAF) yield { effort: 0, found: this.remember() };
        if (this.steps > STEPS_PER_TURN) {
          yield { effort: this.steps };
          this.steps = 0;
        }
        // On the path, a negative literal has no other branch left.
        let literal = next;
        while (literal === LEAF || literal === DEAD_END) {
          const last = path.pop();
          if (last === undefined) break;
          this.unassign(Math.abs(last));
          if (last > 0) literal = -(last ^ 1);
        }
        if (literal === LEAF || literal === DEAD_END) break;
        path.push(literal);
        this.assign(Math.abs(literal));
      }
    }
  }

  /** The literal to branch on, negative if its opposite need not be tried. */
  private visit(size: number): number {
    const { falsified, open, closed, scores, queue, holds, isSoft } = this;
    const { start, items } = this.clauses;
    if (falsified.some((clause) => !isSoft[clause]) || this.holdsKnownSet()) return DEAD_END;
    const spare = size - falsified.length;
    if (spare < 0) return this.cut();
    scores.fill(0);
    let units = 0;
    for (let clause = 0; clause < open.length; clause++) {
      if (closed[clause] !== 0 || open[clause] === 0) continue;
      if (open[clause] === 1) queue[units++] = clause;
      const weight = open[clause] === 2 ? 4 : open[clause] === 1 ? 2 : 1;
      for (let i = start[clause]; i < start[clause + 1]; i++) if (!holds[items[i] ^ 1]) scores[items[i]] += weight;
    }
    this.steps += open.length;
    let [best, most] = [LEAF, 0];
    for (let code = 2; code < scores.length; code += 2) {
      const [a, b] = [scores[code], scores[code + 1]];
      // An atom of one sign can take it in every assignment whose falsified clauses are minimal.
      if (a * b === 0 && a + b > 0) return a > 0 ? -code : -(code + 1);
      if (a * b > most) [best, most] = [a >= b ? code : code + 1, a * b];
    }
    return units > spare && this.countConflicts(units, spare) > spare ? this.cut() : best;
  }

  private cut(): number {
    this.wasCut = true;
    return DEAD_END;
  }

  /** Sets of open clauses that are each contradictory and share no soft clause, up to one more than `most`. */
  private countConflicts(units: number, most: number): number {
    const { closed, used, isSoft, reasons, holds } = this;
    const { start, items } = this.clauses;
    let [found, taken] = [0, 0];
    while (found <= most) {
      const [conflict, depth] = this.propagate(units);
      const first = taken;
      const take = (clause: number): void => {
        used[taken++] = clause;
        closed[clause]++;
      };
      if (conflict >= 0) take(conflict);
      for (let at = first; at < taken; at++) {
        for (let i = start[used[at]]; i < start[used[at] + 1]; i++) {
          const reason = holds[items[i] ^ 1] === IMPLIED ? reasons[items[i] ^ 1] : -1;
          if (reason >= 0 && closed[reason] === 0) take(reason);
        }
      }
      this.retract(depth);
      if (conflict < 0) break;
      found++;
      const end = taken;
      taken = first;
      for (let at = first; at < end; at++) {
        if (isSoft[used[at]]) used[taken++] = used[at];
        else closed[used[at]]--;
      }
    }
    for (let at = 0; at < taken; at++) closed[used[at]]--;
    return found;
  }

  /** Follows each unit clause through before the next. Gives a clause that has become false or -1, and the trail's length. */
  private propagate(units: number): [conflict: number, depth: number] {
    const { queue, closed, open, holds, trail, reasons } = this;
    const { start, items } = this.clauses;
    const { start: from, items: within } = this.occurs;
    let depth = 0;
    for (let unit = 0, next = units, end = units; unit < units || next < end; ) {
      const clause = queue[next < end ? next++ : unit++];
      if (closed[clause] !== 0) continue;
      let i = start[clause];
      while (holds[items[i] ^ 1]) i++;
      const literal = items[i];
      if (holds[literal]) continue;
      [holds[literal], reasons[literal], trail[depth++]] = [IMPLIED, clause, literal];
      let conflict = -1;
      for (let j = from[literal ^ 1]; j < from[(literal ^ 1) + 1]; j++) {
        const other = within[j];
        if (--open[other] > 1 || closed[other] !== 0) continue;
        if (open[other] === 1) queue[end++] = other;
        else conflict = other;
      }
      this.steps += 2 * (from[(literal ^ 1) + 1] - from[literal ^ 1]);
      if (conflict >= 0) return [conflict, depth];
    }
    return [-1, depth];
  }

  private retract(depth: number): void {
    const { trail, holds, open } = this;
    const { start, items } = this.occurs;
    for (let at = 0; at < depth; at++) {
      holds[trail[at]] = 0;
      for (let j = start[trail[at] ^ 1]; j < start[(trail[at] ^ 1) + 1]; j++) open[items[j]]++;
    }
  }

  private assign(literal: number): void {
    const { open, closed } = this;
    const { start, items } = this.occurs;
    this.holds[literal] = CHOSEN;
    for (let j = start[literal]; j < start[literal + 1]; j++) closed[items[j]]++;
    for (let j = start[literal ^ 1]; j < start[(literal ^ 1) + 1]; j++)
      if (--open[items[j]] === 0 && closed[items[j]] === 0) this.isFresh = this.falsified.push(items[j]) > 0;
  }

  private unassign(literal: number): void {
    const { open, closed } = this;
    const { start, items } = this.occurs;
    this.holds[literal] = 0;
    for (let j = start[literal ^ 1]; j < start[(literal ^ 1) + 1]; j++)
      if (open[items[j]]++ === 0 && closed[items[j]] === 0) this.falsified.pop();
    for (let j = start[literal]; j < start[literal + 1]; j++) closed[items[j]]--;
  }

  private holdsKnownSet(): boolean {
    if (this.isFresh) this.isFresh = this.known.hasSubsetOf(this.falsified.toSorted(ascending));
    return this.isFresh;
  }

  private remember(): number[] {
    const set = this.falsified.toSorted(ascending);
    this.known.add(set);
    this.isFresh = true;
    return set;
  }
}
