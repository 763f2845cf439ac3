/**
 * The best change of one gate. A right one makes fewer outputs wrong. It also makes the nets after it equal to nets of the
 * golden design again, even while an error further on still spoils the outputs.
 */

import { inverts } from "../../circuit/circuit.js";
import { gateCount } from "../../diagnosis/golden/formulas.js";
import { controllingValue } from "../../simulation/simulate.js";
import { sum } from "../../support/collections.js";
import { lanesIn, type Move, Moves } from "./moves.js";
import type { Effect, Workpiece } from "./workpiece.js";

export interface Means {
  canRead(net: number): boolean;
  canChange(net: number): boolean;
}

/** Words computed for inverting gates and for finding functions, and the gates and moves that are tried. */
const [INVERTING_WORK, SEARCHING_WORK, MOST_GATES, MOST_TRIED] = [30e6, 30e6, 80, 40];
const [MATCHING_WORK, MOST_DEPTH] = [20e6, 8];
/** What mending all wrong bits is worth, in nets that match. */
const WORTH = 8;

export async function bestMove(piece: Workpiece, means: Means): Promise<Move | undefined> {
  const { watch } = piece.comparison.checker.context;
  const wrong = piece.wrongRows();
  const wrongBits = sum(Array.from(wrong.values(), lanesIn));
  const [suspects, moves] = [suspectsOf(piece, wrong).filter(means.canChange), new Moves(piece, means.canRead)];
  let [best, most]: [Move | undefined, number] = [undefined, 0];
  const consider = (move: Move): void => {
    const { mended, matches } = piece.effectOf(move.gate, piece.rowFor(move.formula), true);
    const merit =
      (matches + (WORTH * mended) / wrongBits + (mended === wrongBits ? WORTH : 0)) / gateCount(move.formula);
    if (merit > most) [best, most] = [{ ...move, profit: matches - gateCount(move.formula) }, merit];
  };
  const tryBest = (found: [Move, number][]): void => {
    for (const [move] of found.sort((a, b) => b[1] - a[1]).slice(0, MOST_TRIED)) consider(move);
  };
  const matching: [Move, number][] = [];
  // An error lies where the nets stop matching.
  const depths = depthsOf(piece);
  const first = suspects.filter((gate) => depths[gate] <= MOST_DEPTH);
  for (let i = 0, end = piece.work + MATCHING_WORK; i < first.length && piece.work < end; i++) {
    if (watch.due) await watch.pause();
    matching.push(...moves.matching(first[i]));
  }
  tryBest(matching);
  if (most >= WORTH / 2) return best;
  const effects: [number, Effect][] = [];
  for (let i = 0, end = piece.work + INVERTING_WORK; i < suspects.length && piece.work < end; i++) {
    if (watch.due) await watch.pause();
    effects.push([
      suspects[i],
      piece.effectOf(
        suspects[i],
        piece.rowOf(suspects[i]).map((bits) => ~bits),
        false,
      ),
    ]);
  }
  const hopeful = effects.filter(([, { hope }]) => hope > 0).sort((a, b) => b[1].hope - a[1].hope);

  for (const isThorough of [false, true]) {
    const found: [Move, number][] = [];
    for (
      let i = 0, end = piece.work + SEARCHING_WORK;
      i < Math.min(hopeful.length, isThorough ? MOST_GATES / 4 : MOST_GATES) && piece.work < end;
      i++
    ) {
      if (watch.due) await watch.pause();
      for (const move of moves.of(...hopeful[i], isThorough))
        found.push([move, (move.share ** 2 * hopeful[i][1].hope) / gateCount(move.formula)]);
    }
    tryBest(found);
    if (most >= WORTH / 2) break;
  }
  return best;
}

/** For each net, the longest path to it through nets that do not match. */
function depthsOf(piece: Workpiece): Int32Array {
  const depths = new Int32Array(piece.circuit.size);
  for (const net of piece.patched.order)
    if (!piece.isMatched(net))
      for (const input of piece.patched.inputsOf(net)) depths[net] = Math.max(depths[net], depths[input] + 1);
  return depths;
}

/** The nets from which an error can have come to a wrong output, by how often. Those that match come last. */
function suspectsOf(piece: Workpiece, wrong: ReadonlyMap<number, Int32Array>): number[] {
  const { circuit, patched } = piece;
  const traces = new Map(Array.from(wrong, ([net, row]) => [net, row.slice()]));
  const [counts, isOpen]: [[number, number][], Set<number>] = [[], new Set(wrong.keys())];
  for (const net of patched.order.toReversed()) {
    const trace = traces.get(net);
    if (!trace?.some(Boolean) || net < circuit.inputCount) continue;
    counts.push([net, lanesIn(trace) / (isOpen.has(net) ? 1 : 32 * piece.width)]);
    const inputs = [...patched.inputsOf(net)];
    const control = patched.patch.has(net) ? undefined : controllingValue(circuit.op[net]);
    const output = piece.rowOf(net);
    for (const input of inputs) {
      if (isOpen.has(net) && (inputs.length === 1 || wrong.has(net) || !piece.isMatched(net))) isOpen.add(input);
      const [own, row] = [traces.get(input) ?? new Int32Array(piece.width), piece.rowOf(input)];
      for (let word = 0; word < own.length; word++) {
        const isFree = control === undefined ? -1 : output[word] ^ -(control ^ inverts(circuit.op[net]));
        own[word] |= trace[word] & (isFree | ~(row[word] ^ -(control ?? 0)));
      }
      traces.set(input, own);
    }
  }
  return counts.sort((a, b) => b[1] - a[1] || a[0] - b[0]).map(([net]) => net);
}
