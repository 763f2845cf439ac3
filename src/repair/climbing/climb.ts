/** Mends one error at a time, so that their number does not matter. Where that goes badly, an early step is taken back. */

import { inputsOf } from "../../circuit/circuit.js";
import type { Comparison } from "../../diagnosis/golden/comparison.js";
import { gateCount } from "../../diagnosis/golden/formulas.js";
import { type Patch, Patched } from "../../diagnosis/golden/patched.js";
import { lowestLane } from "../../simulation/simulate.js";
import { sum } from "../../support/collections.js";
import { lanesIn, type Move } from "./moves.js";
import { bestMove, type Means } from "./steps.js";
import { Workpiece } from "./workpiece.js";

const [RANDOM_WORDS, FOUND_WORDS] = [16, 32];
/** With fewer failing vectors many functions fit by chance, so so many of them get neighbours. */
const [FEW_VECTORS, VARIED] = [32, 4];
const [MOST_STEPS, MOST_REFUTATIONS, MOST_ATTEMPTS, MOST_POOR] = [60, 24, 16, 3];
/** In words computed: some seconds, after which no step is taken back. */
const MOST_WORK = 600e6;

const patchOf = (moves: readonly Move[]): Patch => new Map(moves.map(({ gate, formula }) => [gate, formula]));
const isClean = ({ formula, share }: Move): boolean => share > 0.9 && gateCount(formula) === 1;

interface Attempt {
  readonly moves: Move[];
  /** Gates that may not be its next step. */
  readonly barred: readonly number[];
}

export class Climb {
  /** For a stop: the steps that have paid most, or the patch that was being proved. */
  begun: Patch = new Map();
  private profit = 0;
  private work = 0;

  constructor(
    private readonly comparison: Comparison,
    private readonly means: Means,
  ) {}

  /** Proved ones. `most` is the number of gates beyond which one is of no use. */
  async *patches(most: () => number): AsyncGenerator<Patch> {
    const attempts: Attempt[] = [{ moves: [], barred: [] }];
    for (let i = 0; i < Math.min(attempts.length, MOST_ATTEMPTS) && (i === 0 || this.work < MOST_WORK); i++) {
      const [{ moves, barred }, fixed] = [attempts[i], attempts[i].moves.length];
      const patch = await this.finish(attempts[i], most);
      if (patch) yield patch;
      const doubt = moves.findIndex(
        (move, at) => !isClean(move) || moves.findIndex(({ gate }) => gate === move.gate) < at,
      );
      if (patch && (doubt < 0 || patch.size <= 1)) return;
      for (let at = doubt < 0 ? moves.length - 1 : doubt; at >= fixed; at--)
        attempts.push({ moves: moves.slice(0, at), barred: [moves[at].gate, ...(at === fixed ? barred : [])] });
    }
  }

  private async finish({ moves, barred }: Attempt, most: () => number): Promise<Patch | undefined> {
    const { comparison, means } = this;
    const [{ checker, circuit }, fixed] = [comparison, moves.length];
    const load = (): Workpiece => new Workpiece(comparison, checker.sample(RANDOM_WORDS, FOUND_WORDS), patchOf(moves));
    const canChange = (gate: number): boolean =>
      means.canChange(gate) && (moves.length > fixed || !barred.includes(gate));
    for (let refutations = 0; refutations < MOST_REFUTATIONS; refutations++) {
      let piece = load();
      while (piece.wrongRows().size > 0) {
        if (moves.length >= MOST_STEPS || sum(Array.from(piece.patched.patch.values(), gateCount)) > most())
          return undefined;
        if (moves.length >= MOST_POOR && moves.slice(-MOST_POOR).every(({ share }) => share < 0.7)) return undefined;
        if (this.hasVaried(piece)) piece = load();
        const before = piece.work;
        const move = await bestMove(piece, { ...means, canChange });
        this.work += piece.work - before;
        if (!move) return undefined;
        moves.push(move);
        const profit = sum(moves.map((one) => one.profit ?? 0));
        if (profit > this.profit) [this.begun, this.profit] = [patchOf(moves), profit];
        piece.take(patchOf(moves));
      }
      const patch = pruned(piece);
      const sure = this.begun;
      this.begun = patch;
      const vector = await checker.find(comparison.mismatches([new Patched(circuit, patch).edgesIn(comparison)]));
      this.begun = sure;
      if (!vector) return patch;
      checker.keepAround(vector);
      // The last step has had the least evidence. If it was right, it is found again.
      if (moves.length > fixed) moves.pop();
    }
    return undefined;
  }

  private hasVaried(piece: Workpiece): boolean {
    const failing = [...piece.wrongRows().values()].reduce((any, row) => any.map((bits, word) => bits | row[word]));
    if (lanesIn(failing) >= FEW_VECTORS) return false;
    for (const word of [...failing.keys()].filter((at) => failing[at] !== 0).slice(0, VARIED))
      this.comparison.checker.keepAround(piece.words[word].map((bits) => -((bits >>> lowestLane(failing[word])) & 1)));
    return true;
  }
}

/** Without the changes that later ones have made needless. */
function pruned(piece: Workpiece): Patch {
  let { patch } = piece.patched;
  for (const gate of patch.keys()) {
    const reach = piece.patched.reach([gate]);
    if (inputsOf(piece.circuit, gate).some((net) => reach[net])) continue;
    const less = piece.take(new Map([...patch].filter(([other]) => other !== gate))).patch;
    if (piece.wrongRows().size === 0) patch = less;
    else piece.take(patch);
  }
  return patch;
}
