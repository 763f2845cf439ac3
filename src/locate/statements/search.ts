/** The statements that can mend the first failure that is left, the likeliest first. */

import type { Unit } from "../../circuit/circuit.js";
import type { Site } from "../../circuit/site.js";
import { siteOf } from "../../circuit/statements.js";
import { sum } from "../../support/collections.js";
import { type StopReason, stopReason } from "../../support/watch.js";
import type { Mismatch } from "../defect.js";
import { type Outcome, outcomesOf, passing, reachesOf } from "./lanes.js";
import { Patcher } from "./patcher.js";
import type { Failure, Patch, Replay } from "./replay.js";
import { editsOf, firstMisstep, type Misstep } from "./values.js";
import { LATCH_BITS, missingBits, namingBits, timingBits, valueBits } from "./weights.js";

export interface Suspect extends Mismatch {
  readonly unit: Unit;
  readonly site: Site;
  readonly bits: number;
  readonly patch: Patch;
  readonly misstep?: Misstep;
  /** Whether the effort ran out before it was followed to the end, so that it may explain more than it is counted for. */
  readonly isCut: boolean;
}

/** In nodes simulated, for one device: some seconds. Less is enough once the likeliest few have been followed to the end. */
const [MOST_WORK, ENOUGH_WORK, LIKELIEST] = [360_000_000, 100_000_000, 5];

/** For one that was not even followed past the first failure. */
const UNDECIDED_BITS = 10_000;
/** For one that may yet come to a failure which it cannot mend. */
const CUT_BITS = 4;
/** Signals times rows. */
const MOST_WATCHED = 200_000;

export class StatementSearch {
  /** Why it ended before its effort was spent. */
  stop?: StopReason;
  /** The signals and conditions of one bit. */
  private readonly signals: readonly number[];

  /** `failures` are those of the design as it is. */
  constructor(
    private readonly replay: Replay,
    private readonly units: readonly Unit[],
    private readonly failures: readonly Failure[],
  ) {
    const { circuit, live, rows } = replay.trace;
    const single = [...circuit.netByName].flatMap(([name, net]) => (name.endsWith("]") ? [] : net));
    const marks = units.flatMap(({ gates, type }) => (gates.length === 1 && type === "condition" ? gates : []));
    this.signals = [...new Set([...single, ...marks])].filter((net) => live[net]).slice(0, MOST_WATCHED / rows);
  }

  get isSpent(): boolean {
    return this.stop !== undefined || this.replay.work > MOST_WORK;
  }

  /** Beside those that are `chosen` already. After a stop, `finish` is called before what there is gets counted. */
  async suspects(chosen: readonly Suspect[], finish: () => void): Promise<Suspect[]> {
    const { replay, failures } = this;
    const { circuit } = replay.trace;
    const others = chosen.map(({ unit }) => unit);
    const start = await Patcher.after(replay, chosen.at(-1)?.patch);
    const rest = this.units.filter((unit) => !others.includes(unit));
    const reaches = await reachesOf(replay, rest, start.failure as Failure, (row) => start.stateAt(row));
    const units = rest.filter((unit) => reaches.has(unit));
    const patchers = units.map((unit) => new Patcher(replay, [...others, unit], start, reaches.get(unit)));

    this.stop = (await this.share(patchers).catch(stopReason)) ?? undefined;
    if (this.stop) finish();
    const trials = patchers.flatMap((patcher, i) => {
      const misstep = patcher.hasMended ? firstMisstep(replay, patcher, units[i]) : undefined;
      const isCut = patcher.failure !== undefined;
      return misstep || isCut
        ? { unit: units[i], patch: patcher.patch, end: patcher.failure?.row, misstep, isCut }
        : [];
    });
    const tried = chosen.length > 0 ? [] : trials.flatMap(({ unit, misstep }) => editsOf(circuit, unit, misstep));
    const edits = await passing(replay, tried);
    const mended = trials.filter(({ misstep }) => misstep);
    const outcomes = new Map(
      (await outcomesOf(replay, mended, failures, this.signals)).map((one, i) => [mended[i].unit, one]),
    );
    const unmended = chosen.at(-1) ?? { misses: sum(failures.map(({ nets }) => nets.length)), extras: 0 };
    const latches = new Set<string | undefined>(
      circuit.memory.timing?.netlist.flipFlops.flatMap(({ isLatch, output }) =>
        isLatch ? circuit.memory.timing?.netlist.netNames[output].replace(/^.*\.|\[.*/g, "") : [],
      ),
    );
    const suspects = trials.map(({ end, ...trial }): Suspect => {
      const site = siteOf(circuit, trial.unit);
      const edited = Math.min(...edits.flatMap(({ unit, bits }) => (unit === trial.unit ? bits : [])));
      const outcome = outcomes.get(trial.unit);
      const patched = outcome ? this.bitsOf(trial.patch, trial.unit, outcome, end) : UNDECIDED_BITS;
      const { misses, extras } = outcome ?? unmended;
      const latched = (trial.isCut || misses + extras === 0) && latches.has(site.variable) ? LATCH_BITS : Infinity;
      const counts = edited < Infinity ? { misses: 0, extras: 0, isCut: false } : { misses, extras };
      return { ...trial, ...counts, site, bits: namingBits(site) + Math.min(edited, patched, latched) };
    });
    return suspects.sort((a, b) => a.bits - b.bits);
  }

  /** One that has only come to the row `end` is taken to go on as it began. */
  private bitsOf(patch: Patch, unit: Unit, outcome: Outcome, end?: number): number {
    const own = valueBits(patch, unit) + timingBits(patch, unit, outcome, end ?? Infinity, this.signals.length);
    return end === undefined ? own + missingBits(outcome) : CUT_BITS + own / this.shareBefore(end);
  }

  private shareBefore(end: number): number {
    return Math.max(1, this.failures.filter(({ row }) => row < end).length) / this.failures.length;
  }

  /** The better one has done so far, the more of the effort it gets. */
  private async share(patchers: readonly Patcher[]): Promise<void> {
    const { replay } = this;
    const promise = new Map<Patcher, number>();
    const byPromise = patchers.slice();
    for (;;) {
      byPromise.sort((a, b) => (promise.get(a) ?? 0) - (promise.get(b) ?? 0));
      const likeliest = byPromise.filter(({ hasMended }) => hasMended).slice(0, LIKELIEST);
      const isSettled = likeliest.every(({ failure }) => !failure) && likeliest.some(({ isWhole }) => isWhole);
      if (replay.work > (isSettled && likeliest.length === LIKELIEST ? ENOUGH_WORK : MOST_WORK)) return;

      let [next, least]: [Patcher | undefined, number] = [undefined, Infinity];
      let place = 0;
      for (const patcher of byPromise) {
        place += Number(patcher.hasMended);
        if (!patcher.failure || 4 * patcher.cost > MOST_WORK - replay.work) continue;
        const claim = (patcher.work + patcher.cost) * (patcher.hasMended ? place : patchers.length / 4);
        if (claim < least) [next, least] = [patcher, claim];
      }
      if (!next) return;
      await next.step();
      const bits = next.patch.size + valueBits(next.patch, next.units.at(-1) as Unit);
      promise.set(
        next,
        next.hasMended && !next.hasMissed ? bits / this.shareBefore(next.failure?.row ?? Infinity) : UNDECIDED_BITS,
      );
    }
  }
}
