/**
 * Stuck pins and bridges through a trace, a lane for each. A row takes two passes: the first gives what each side of a
 * bridge is driven to, and the second follows what the bridge makes of that.
 */

import { lanesFor } from "../../diagnosis/traces/fault-lanes.js";
import type { TraceProblem } from "../../diagnosis/traces/problem.js";
import { TraceSimulator } from "../../simulation/cycles/simulator.js";
import { Trace } from "../../simulation/cycles/trace.js";
import { bitAt, setBit } from "../../simulation/simulate.js";
import { type Bridge, type Defect, type Fit, type Joint, victimsOf } from "../defect.js";

export type Tried = Exclude<Defect, { kind: "gate" }>;

/** The most nodes to simulate for one device, each on 128 lanes: a few seconds. */
const MOST_WORK = 1_500_000_000;

const both = (a: number, b: number): number => (a === 0 || b === 0 ? 0 : Math.max(a, b));
const either = (a: number, b: number): number => (a === 1 || b === 1 ? 1 : Math.max(a, b));
const JOINED: Readonly<Record<Joint, (own: number, other: number) => number>> = {
  "&": both,
  "|": either,
  "<-": (_, other) => other,
};

export class Trial {
  /** Whether some defects were passed over, since the work ran out. */
  isCut = false;
  private work = 0;
  /** By row, the measured nets that the healthy circuit certainly gets wrong. */
  private readonly failing = new Map<number, Set<number>>();
  private readonly trace: Trace;

  /** `watched` are the nets that may be aggressors. */
  constructor(
    private readonly problem: TraceProblem,
    watched: Iterable<number>,
  ) {
    const { circuit, device, trace } = problem;
    this.trace = new Trace(circuit, device, watched);
    using simulator = new TraceSimulator(trace, 1);
    for (const row of simulator.cycles()) {
      const wrong = trace.measured.filter((net) => (simulator.valueOf(net) ^ trace.at(row, net)) === 1);
      if (wrong.length > 0) this.failing.set(row, new Set(wrong));
    }
  }

  /** Those that get at most so many bits wrong. Few last long, so they are packed anew for ever longer stretches. */
  async fits(defects: readonly Tried[], mostWrong: number): Promise<Fit[]> {
    const { trace } = this;
    const width = lanesFor(trace.circuit);
    let left: Fit[] = defects.map((defect) => ({ defect, misses: 0, extras: 0, freedom: 0 }));
    for (let last = this.problem.symptoms.failing[0] + 2; left.length > 0; last *= 4) {
      if (left.length <= width) last = Infinity;
      const kept: Fit[] = [];
      for (let first = 0; first < left.length; first += width) {
        // The last stretch is always done, so that every count is of the whole trace.
        if (this.work > MOST_WORK && last < Infinity) this.isCut = true;
        else
          kept.push(
            ...(await this.run(
              left.slice(first, first + width).map(({ defect }) => defect as Tried),
              mostWrong,
              last,
            )),
          );
      }
      left = kept;
      if (last >= trace.rows - 1) break;
    }
    return left;
  }

  private async run(defects: readonly Tried[], mostWrong: number, last: number): Promise<Fit[]> {
    const { trace, problem } = this;
    using simulator = new TraceSimulator(trace, defects.length);
    const { wide, words } = simulator;
    const passes = [0, 1] as const;
    simulator.inject(
      defects.map((defect) =>
        victimsOf(defect).map((gate) => ({
          gate,
          gives: defect.kind === "bridge" ? passes : [defect.value, defect.value],
        })),
      ),
    );
    const fits = defects.map((defect) => ({ defect, misses: 0, extras: 0, freedom: 0 }));
    const copyAt = new Map(defects.map((_, copy) => [wide.laneOf(copy), copy]));
    const open = new Int32Array(words);
    for (const lane of copyAt.keys()) setBit(open, lane);
    let bridges = [...defects.entries()].filter((entry): entry is [number, Bridge] => entry[1].kind === "bridge");
    for (const row of simulator.cycles()) {
      if (problem.context.watch.due) await problem.context.watch.pause();
      const forced = this.join(simulator, bridges);
      for (const net of trace.measured) {
        const isFailing = this.failing.get(row)?.has(net) === true;
        // A failure counts as explained only where it is certain, and one as invented likewise.
        for (const lane of simulator.lanesOff(net, trace.at(row, net), isFailing, open)) {
          const fit = fits[copyAt.get(lane) as number];
          fit[isFailing ? "misses" : "extras"]++;
          if (fit.misses + fit.extras > mostWrong) open[lane >> 5] &= ~(1 << lane);
        }
      }
      for (const [gate, copy] of forced) wide.forceVector(gate, copy);
      bridges = bridges.filter(([copy]) => bitAt(open, wide.laneOf(copy)));
      this.work += (trace.circuit.size * words) / 2;
      if (row >= last || !open.some(Boolean)) break;
    }
    return fits.filter(({ misses, extras }) => misses + extras <= mostWrong);
  }

  /** The second pass. Gives the forces that it has set. */
  private join(simulator: TraceSimulator, bridges: readonly [number, Bridge][]): [gate: number, copy: number][] {
    const { wide } = simulator;
    const forced: [number, number][] = [];
    for (const [copy, { site, other, joint }] of bridges) {
      const lane = wide.laneOf(copy);
      const [own, theirs] = [simulator.valueOf(site, lane), simulator.valueOf(other, lane)];
      const value = JOINED[joint](own, theirs);
      for (const gate of [own !== value && site, joint !== "<-" && theirs !== value && other]) {
        if (gate === false) continue;
        wide.forceVector(gate, copy, value);
        forced.push([gate, copy]);
      }
    }
    if (forced.length > 0) wide.kernel.simulate();
    return forced;
  }
}
