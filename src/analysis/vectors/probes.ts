/** What to measure next on vectors: each candidate is replayed on 32 of them at a time. */

import { inputPorts } from "../../circuit/circuit.js";
import { netsOf } from "../../diagnosis/question/problem.js";
import { Replay } from "../../diagnosis/vectors/by-simulation/replay.js";
import type { Frame } from "../../diagnosis/vectors/packed.js";
import type { VectorProblem } from "../../diagnosis/vectors/problem.js";
import { certainLanes, LANES, lowestLane } from "../../simulation/simulate.js";
import { type Advice, LEAST_BITS, type NetProbe, readingsOf } from "../advice.js";
import type { Candidate } from "../probability.js";
import { distinguish } from "./distinguish.js";

/** Candidates times words, beyond which later vectors are not looked at. */
const MOST_SIMULATIONS = 40_000;

/** Where a net's tally keeps, for each lane, the weight and the number of candidates that invert it or leave it open. */
const [INVERTED, OPEN, COUNT] = [0, LANES, 2 * LANES];

export const unknownInputs = ({ packed }: VectorProblem, { known, lanes }: Frame): number[] =>
  packed.liveInputs.filter((net) => known[net] !== lanes);

/** For each net that the candidate may change: the lanes in which it can be inverted, and those in which it can stay. */
function predictions(
  problem: VectorProblem,
  replay: Replay,
  frame: Frame,
  members: readonly number[],
  inputs: readonly number[],
): Map<number, [number, number]> {
  // With one vector every gate of a minimal diagnosis is inverted, which is the first inversion.
  const invertsAll = problem.packed.count === 1 && inputs.length === 0 && problem.freed.size === 0;
  const nets = new Map<number, [inverted: number, same: number]>();
  let earlier = 0;
  for (const explained of replay.inversions(frame, members, inputs)) {
    for (const [net, before] of explained === 0 ? [] : replay.evaluated()) {
      const change = frame.values[net] ^ before;
      const [inverted, same] = nets.get(net) ?? [0, earlier];
      nets.set(net, [inverted | (change & explained), same | (~change & explained)]);
    }
    earlier |= explained;
    if (invertsAll) break;
  }
  return nets;
}

/** The same by three values, which do not see what the measurements imply of a free net. */
function* estimates(
  problem: VectorProblem,
  frame: Frame,
  members: readonly number[],
): Generator<[number, [number, number]]> {
  const [known, free] = [frame.known.slice(), new Set(netsOf(problem, members))];
  for (const net of problem.nodes) {
    if (!free.has(net)) known[net] |= certainLanes(problem.circuit, net, frame.values, known);
    yield [net, [frame.lanes & ~known[net], frame.lanes]];
  }
}

function bestLane(
  net: number,
  tally: Float64Array,
  frame: Frame,
  rows: readonly number[],
  total: number,
): NetProbe | undefined {
  let best: NetProbe | undefined;
  for (let rest = frame.lanes & ~frame.known[net]; rest !== 0; rest &= rest - 1) {
    const lane = lowestLane(rest);
    const usual = ((frame.values[net] >>> lane) & 1) as 0 | 1;
    const [inverted, open] = [INVERTED, OPEN].map((at) => [tally[at + lane], tally[at + COUNT + lane]] as const);
    const { bits, stays, differs } = readingsOf(usual, inverted, open, total);
    if (bits <= (best?.bits ?? 0) + LEAST_BITS) continue;
    best = { net, row: rows[lane], bits, outcomes: usual ? [differs, stays] : [stays, differs] };
  }
  return best;
}

/** Fills `best` with each informative net on its best vector. Returns whether every vector was looked at. */
async function findProbes(
  problem: VectorProblem,
  candidates: readonly Candidate[],
  best: Map<number, NetProbe>,
): Promise<boolean> {
  const { circuit, packed, context } = problem;
  const replay = new Replay(problem);
  const words = Math.min(packed.words, Math.ceil(MOST_SIMULATIONS / candidates.length));
  let whole = words === packed.words;
  for (let word = 0; word < words; word++) {
    const frame = packed.frame(word);
    const inputs = unknownInputs(problem, frame);
    const isTried =
      (packed.count === 1 && inputs.length === 0 && problem.freed.size === 0) ||
      candidates.every(({ members }) => replay.canTry(frame, members, inputs));
    whole &&= isTried;
    // A wide unit is too much on every vector, so an estimate has to do.
    if (!isTried && problem.freed.size === 0) continue;
    const tallies = new Map<number, Float64Array>();
    for (const { members, probability } of candidates) {
      if (context.watch.due) await context.watch.pause();
      for (const [net, [inverted, same]] of isTried
        ? predictions(problem, replay, frame, members, inputs)
        : estimates(problem, frame, members)) {
        if (inverted === 0 || !circuit.netNames[net] || !problem.live[net] || problem.hidden?.[net]) continue;
        const tally = tallies.get(net) ?? new Float64Array(4 * LANES);
        tallies.set(net, tally);
        for (let rest = inverted; rest !== 0; rest &= rest - 1) {
          const lane = lowestLane(rest);
          const at = ((same >>> lane) & 1 ? OPEN : INVERTED) + lane;
          tally[at] += probability;
          tally[at + COUNT]++;
        }
      }
    }
    const rows = packed.rows.slice(word * LANES, (word + 1) * LANES);
    for (const [net, tally] of tallies) {
      const probe = bestLane(net, tally, frame, rows, candidates.length);
      if (probe && probe.bits > (best.get(net)?.bits ?? 0) + LEAST_BITS) best.set(net, probe);
    }
  }
  return whole;
}

export async function vectorAdvice(
  problem: VectorProblem,
  candidates: readonly Candidate[],
  advice: Advice,
): Promise<void> {
  const { circuit, model } = problem;
  advice.isExact = await findProbes(problem, candidates, advice.probes);
  if (!advice.isExact)
    advice.notes.push(
      problem.freed.size > 0
        ? "The figures are estimates: there are too many vectors, or a unit drives too many nets."
        : "Some vectors were not considered: there are too many, or too many unknown values on them.",
    );
  // A vector that rests on a value which the netlist leaves unknown cannot be applied.
  if (model.fixed && inputPorts(circuit).length === circuit.inputCount)
    advice.distinction = (await distinguish(problem, candidates)) ?? null;
}
