/** Which net to measure in which cycle: every candidate runs through the trace in a lane of its own. */
import { UNKNOWN } from "../../circuit/circuit.js";
import { laneFaultsOf, type TraceProblem } from "../../diagnosis/traces/problem.js";
import { fittingStarts } from "../../diagnosis/traces/starts.js";
import { gatesOfPatch, patchedRows } from "../../locate/statements/lanes.js";
import { Patcher } from "../../locate/statements/patcher.js";
import { type Patch, Replay } from "../../locate/statements/replay.js";
import { TraceSimulator } from "../../simulation/cycles/simulator.js";
import { Trace } from "../../simulation/cycles/trace.js";
import { type Advice, LEAST_BITS, type NetProbe, readingsOf } from "../advice.js";
import type { Candidate } from "../probability.js";
import { distinguishingRun } from "./sequence.js";

/** Lanes read, beyond which later cycles are not looked at. */
const MOST_WORK = 30_000_000;

/** Beyond these, statements are taken to give unknown values. */
const [MOST_GUESSED, MOST_GUESSING] = [128, 500_000_000];

/** A statement's unknown value spreads nearly everywhere. So each is taken to misbehave as little as explains the trace. */
async function guessedRuns(
  problem: TraceProblem,
  trace: Trace,
  candidates: readonly Candidate[],
): Promise<(Disposable & { replay: Replay; patches: Patch[] }) | undefined> {
  const { circuit, context, symptoms } = problem;
  if (!circuit.design?.isMarked || candidates.length > MOST_GUESSED) return undefined;
  const replay = new Replay(trace, await fittingStarts({ ...problem, trace }, symptoms.failing[0] ?? 0), context);
  const [start, patches]: [Patcher, Patch[]] = [await Patcher.after(replay), []];
  for (const { members } of candidates) {
    const patcher = new Patcher(
      replay,
      members.flatMap((member) => circuit.units?.get(member) ?? []),
      start,
    );
    while (patcher.failure && patcher.work + patcher.cost < MOST_GUESSING / candidates.length) await patcher.step();
    patches.push(patcher.patch);
  }
  return { replay, patches, [Symbol.dispose]: () => replay[Symbol.dispose]() };
}

/** Fills `best` with each informative net in its best cycle. Returns whether that is exact. */
async function findProbes(
  problem: TraceProblem,
  candidates: readonly Candidate[],
  best: Map<number, NetProbe>,
): Promise<boolean> {
  const { circuit, model, context, device, hidden } = problem;
  const nets = [...new Set(circuit.netByName.values())].filter((net) => net >= circuit.inputCount && !hidden?.[net]);
  const trace = new Trace(circuit, device, nets);
  using guess = await guessedRuns(problem, trace, candidates);
  using simulator = new TraceSimulator(trace, candidates.length, !guess && (!trace.isClosed || !model.fixed));
  simulator.inject(guess?.patches.map(gatesOfPatch) ?? candidates.map(({ members }) => laneFaultsOf(problem, members)));
  const lanes = candidates.map((_, copy) => simulator.wide.laneOf(copy));
  let [work, isExact] = [0, !guess];
  for (const row of guess ? patchedRows(guess.replay, simulator, guess.patches) : simulator.cycles()) {
    if (context.watch.due) await context.watch.pause();
    if (work > MOST_WORK) return false;
    if (!trace.isSampled(row)) continue;
    for (const net of nets) {
      work++;
      if (trace.at(row, net) !== UNKNOWN || simulator.isCertainAndAlike(net)) continue;
      const shares = [0, 1, UNKNOWN].map((): [weight: number, count: number] => [0, 0]);
      for (let copy = 0; copy < lanes.length; copy++) {
        const share = shares[simulator.valueOf(net, lanes[copy])];
        share[0] += candidates[copy].probability;
        share[1]++;
      }
      work += lanes.length;
      // Three values do not see what the measurements imply, so an unknown net may be none.
      isExact &&= shares[UNKNOWN][1] === 0;
      const { bits, stays, differs } = readingsOf(0, shares[1], shares[UNKNOWN], lanes.length);
      if (bits > (best.get(net)?.bits ?? 0) + LEAST_BITS)
        best.set(net, { net, row: trace.givenRow(row), bits, outcomes: [stays, differs] });
    }
  }
  return isExact;
}

export async function traceAdvice(
  problem: TraceProblem,
  candidates: readonly Candidate[],
  advice: Advice,
): Promise<void> {
  advice.isExact = await findProbes(problem, candidates, advice.probes);

  if (!advice.isExact)
    advice.notes.push(
      problem.circuit.design?.isMarked
        ? "The figures are estimates: they take each statement to misbehave as little as it can."
        : "The figures are estimates: some cycles were passed over, or some values are unknown in them.",
    );
  if (!problem.model.fixed) return;
  const sequence = await distinguishingRun(problem, candidates);
  if (sequence === undefined)
    advice.notes.push("No short sequence of inputs was found that tells the candidates apart.");
  else if (sequence) advice.sequence = sequence;
  else advice.distinction = null;
}
