/**
 * A short run of inputs on which the candidates of a fixed fault model give different outputs.
 *
 * Random runs usually split them. If none does, the solver looks for one, a cycle longer each time. If the candidates give
 * the same outputs and the same next state from every state, that proves that there is none.
 */

import { Op, UNKNOWN } from "../../circuit/circuit.js";
import { FALSE, isConstant, TRUE } from "../../diagnosis/encodings/gate-clauses.js";
import { laneFaultsOf, type TraceProblem } from "../../diagnosis/traces/problem.js";
import { randomTrace } from "../../injection/random-trace.js";
import type { Literal } from "../../sat/solver.js";
import { TraceSimulator } from "../../simulation/cycles/simulator.js";
import { Trace } from "../../simulation/cycles/trace.js";
import { range, sum } from "../../support/collections.js";
import { Random } from "../../support/random.js";
import type { Device } from "../../tester/device.js";
import { type Advice, entropy, LEAST_BITS } from "../advice.js";
import { byMiter, faultsOf, Miter } from "../miter.js";
import type { Candidate } from "../probability.js";

type Sequence = NonNullable<Advice["sequence"]>;

const [RANDOM_RUNS, MOST_ROWS] = [24, 32];
/** A run is cut where it has told this share of what it tells in the end. */
const ENOUGH = 0.9;
/** The solver gets the likeliest few, and at most so many nodes. */
const [MOST_COMPARED, MOST_NODES] = [8, 1_000_000];

/** Splits each class by a net. A candidate under which the net is unknown is left out where it would matter. */
function refined(classes: readonly number[][], shown: (copy: number) => number): number[][] {
  return classes.flatMap((copies) => {
    const [zeros, ones] = [0, 1].map((value) => copies.filter((copy) => shown(copy) === value));
    return zeros.length > 0 && ones.length > 0 ? [zeros, ones] : [copies];
  });
}

/** The first rows of `device` that tell nearly as much as all of them. */
async function tried(
  problem: TraceProblem,
  candidates: readonly Candidate[],
  device: Device,
): Promise<Sequence & { bits: number }> {
  const { circuit, context } = problem;
  const trace = new Trace(circuit, device, circuit.outputs);
  using simulator = new TraceSimulator(trace, candidates.length);
  simulator.inject(candidates.map(({ members }) => laneFaultsOf(problem, members)));
  let classes = [range(0, candidates.length)];
  const told: { bits: number; responses: number }[] = [];
  for (const row of simulator.cycles()) {
    if (context.watch.due) await context.watch.pause();
    if (!trace.isSampled(row)) continue;
    for (const net of circuit.outputs)
      if (!simulator.isCertainAndAlike(net))
        classes = refined(classes, (copy) => simulator.valueOf(net, simulator.wide.laneOf(copy)));
    const shares = classes.map((copies) => sum(copies.map((copy) => candidates[copy].probability)));
    told.push({ bits: classes.length > 1 ? entropy(shares) + LEAST_BITS : 0, responses: classes.length });
  }
  const most = Math.max(...told.map(({ bits }) => bits));
  const vectors = 1 + told.findIndex(({ bits }) => bits >= ENOUGH * most);
  return {
    ...told[vectors - 1],
    device: { ...device, vectors, values: device.values.slice(0, vectors * device.nets.length) },
  };
}

/** `like` with other inputs after its first row, which has the reset. An unknown start is taken as 0, so it must be tried. */
async function bySolver(
  problem: TraceProblem,
  candidates: readonly Candidate[],
  like: Device,
): Promise<Device | undefined> {
  const { circuit, model, context } = problem;
  const { state, next, start, clock } = circuit.memory;
  using solver = await context.backend.create(context.watch, "queries");
  const miter = new Miter(circuit, solver);
  const faults = candidates.map((candidate) => faultsOf(model, candidate));
  let states = faults.map(() => Int32Array.from(start, (value) => (value === 1 ? TRUE : FALSE)));
  const chosen: Literal[] = [];
  for (let row = 0; row < like.vectors && row * faults.length * circuit.size < MOST_NODES; row++) {
    const inputs = new Int32Array(circuit.inputCount).fill(FALSE);
    for (const [column, net] of like.nets.entries()) {
      const isGiven = net === clock?.net || (row === 0 && start.includes(UNKNOWN));
      inputs[net] = !isGiven ? solver.newVariable() : like.values[column] ? TRUE : FALSE;
      chosen.push(inputs[net]);
    }
    solver.reserve(0);
    const copies = faults.map((own, i) => {
      for (const [place, net] of state.entries()) inputs[net] = states[i][place];
      return miter.literals(own, undefined, inputs);
    });
    states = copies.map((literals) => next.map((net) => literals[net]));
    const differs = miter.node(
      Op.Or,
      copies.flatMap((literals) =>
        Array.from(circuit.outputs, (net) => miter.node(Op.Xor, [copies[0][net], literals[net]])),
      ),
    );
    if (context.watch.due) await context.watch.pause();
    if (differs === FALSE || !(await solver.solve(differs === TRUE ? [] : [differs]))) continue;
    const values = Uint8Array.from(chosen, (literal) =>
      Number(isConstant(literal) ? literal === TRUE : solver.holds(literal)),
    );
    return { ...like, vectors: row + 1, values };
  }
  return undefined;
}

/** Null if it is proved that there is none. */
export async function distinguishingRun(
  problem: TraceProblem,
  candidates: readonly Candidate[],
): Promise<Sequence | null | undefined> {
  const { circuit } = problem;
  const likeliest = candidates.toSorted((a, b) => b.probability - a.probability);
  if (!(await byMiter(problem, likeliest, [...circuit.outputs, ...circuit.memory.next]))) return null;
  const random = new Random(1);
  const runs = range(0, RANDOM_RUNS).map(() => randomTrace(circuit, "", MOST_ROWS, random));
  let best: Awaited<ReturnType<typeof tried>> | undefined;
  for (const run of runs) {
    const found = await tried(problem, candidates, run);
    const isShorter = best && found.bits === best.bits && found.device.vectors < best.device.vectors;
    if (found.bits > (best?.bits ?? 0) || isShorter) best = found;
  }
  if (best || circuit.memory.timing) return best;
  const run = await bySolver(problem, likeliest.slice(0, MOST_COMPARED), runs[0]);
  const found = run && (await tried(problem, candidates, run));
  return found?.bits ? found : undefined;
}
