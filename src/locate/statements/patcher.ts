/**
 * Follows a trace with some statements free, and mends each failure as it comes. It looks ever further back from the
 * failure, so a statement misbehaves as late as it can. It works in steps, so that many can share the effort.
 */

import type { Unit } from "../../circuit/circuit.js";
import { mendByFlips, spansToFlip } from "./flips.js";
import { further, type Reach } from "./lanes.js";
import type { Act, Failure, Patch, Replay, Window } from "./replay.js";
import { mend } from "./window.js";

const ROWS_BETWEEN_STATES = 8;
/** Once it is known that the statements cannot explain all: how far they look back, and at how many more failures. */
const [SHORT_REACH, MOST_MISSED] = [4, 12];

/** How far back an act is revised, with how much work, and how often that may come to nothing. */
const [MOST_REVISED_ROWS, REVISING_WORK, MOST_VAIN] = [32, 2_000_000, 6];

/** In nodes simulated: a step's work for each node of a row and besides, and how many times that it may take. */
const [ROW_WORK, LEAST_STEP, LEEWAY] = [10, 500_000, 5];

/** In nodes. On smaller circuits the solver is fast, and it is sure to find the latest act. */
const FLIPPED_FROM = 10_000;

export class Patcher {
  readonly patch: Map<number, Act>;
  /** The one to mend next. Nothing at the end of the trace, or after giving up. */
  failure?: Failure;
  /** Whether it has mended some of the first failure. */
  hasMended = false;

  work = 0;
  private readonly gates: readonly number[];
  /** How many rows to look back next: by simulation, and after that with the solver. */
  private toFlip: number[];
  private reach: number;
  private readonly isPartial: boolean;
  private vainRevisions = 0;
  /** The allowance that the last step has overrun. */
  private refused = 0;
  private readonly waived = new Map<number, readonly number[]>();
  private readonly states: Uint8Array[];

  /** It goes on from where `from` first fails. The last unit is the one that is tried. */
  constructor(
    private readonly replay: Replay,
    readonly units: readonly Unit[],
    from?: Patcher,
    { rows = 1, isPartial = false }: Partial<Reach> = {},
  ) {
    [this.reach, this.isPartial] = [rows, isPartial];
    this.gates = units.flatMap(({ gates }) => gates);
    this.toFlip = this.spansToFlip().filter((span) => span >= rows);
    this.patch = new Map(from?.patch);
    this.states = from?.states.slice() ?? [];
    this.failure = from?.failure;
  }

  /** At the first failure that is left under this patch, with no statement free. */
  static async after(replay: Replay, patch: Patch = new Map()): Promise<Patcher> {
    const patcher = new Patcher(replay, []);
    for (const [row, act] of patch) patcher.patch.set(row, act);
    await patcher.advance(0);
    return patcher;
  }

  get isWhole(): boolean {
    return !this.failure && !this.hasMissed;
  }

  /** Whether it is known not to reproduce the trace. */
  get hasMissed(): boolean {
    return this.isPartial || this.waived.size > 0;
  }

  /** About the work of the next step. One that takes far more is broken off, and is allowed more the next time. */
  get cost(): number {
    const [{ size }, [flipped]] = [this.replay.trace.circuit, this.toFlip];
    if (flipped) return size * this.spanOf(flipped);
    return Math.max(this.refused, LEAST_STEP + ROW_WORK * size * this.spanOf(this.reach));
  }

  async step(): Promise<void> {
    const before = this.replay.work;
    if (this.toFlip.length > 0) await this.flip();
    else if (this.reach > 1 || !(await this.revise())) await this.reachBack();
    this.work += this.replay.work - before;
  }

  private spanOf(rows: number): number {
    const { row } = this.failure as Failure;
    return Math.min(rows, row + 1 - this.replay.trace.runOf(row).first);
  }

  private windowFrom(first: number): Window {
    const { gates, waived } = this;
    return { gates, first, state: this.stateAt(first), failure: this.failure as Failure, waived };
  }

  private async flip(): Promise<void> {
    const span = this.spanOf(this.toFlip.shift() as number);
    const first = (this.failure as Failure).row + 1 - span;
    const acts = await mendByFlips(this.replay, this.windowFrom(first), this.patch);
    if (acts === "impossible") this.reach = Math.max(this.reach, 2 * span);
    else if (acts) await this.take(acts, first);
  }

  /** Another value in the last act may serve this failure too, which spares an act. */
  private async revise(): Promise<boolean> {
    const [{ row }, { patch, units, replay }] = [this.failure as Failure, this];
    const first = [...patch.keys()].reduce((a, b) => Math.max(a, b), -1);
    const isNear = first >= Math.max(row - MOST_REVISED_ROWS, replay.trace.runOf(row).first);
    if (!isNear || this.vainRevisions > MOST_VAIN || units.every(({ gates }) => gates.length === 1)) return false;
    const mending = await mend(replay, this.windowFrom(first), { allowance: REVISING_WORK, only: first });
    if (typeof mending === "string") this.vainRevisions++;
    else await this.take(mending.patch, first);
    return typeof mending !== "string";
  }

  /** In place of all acts from the row `first` on. */
  private async take(acts: Patch, first: number): Promise<void> {
    for (const row of this.patch.keys()) if (row >= first) this.patch.delete(row);
    for (const [row, act] of acts) this.patch.set(row, act);
    this.hasMended = true;
    await this.advance(first);
  }

  private async reachBack(): Promise<void> {
    const { replay, waived } = this;
    const [failure, span] = [this.failure as Failure, this.spanOf(this.reach)];
    const first = failure.row + 1 - span;
    const isLenient = replay.starts.has(first) || (this.hasMissed && span >= SHORT_REACH);
    const allowance = LEEWAY * this.cost;
    const mending = await mend(replay, this.windowFrom(first), { allowance, isLenient });
    this.refused = mending === "too hard" ? allowance : 0;
    if (mending === "too hard") return;
    if (mending === "impossible" && !isLenient) {
      this.reach = further(this.reach);
      return;
    }

    const left = typeof mending === "string" ? failure.nets : mending.left;
    if (left.length > 0) waived.set(failure.row, left);

    if (typeof mending !== "string") await this.take(mending.patch, first);
    else if (this.hasMended) await this.advance(failure.row);
    if (!this.hasMended || waived.size > MOST_MISSED) this.failure = undefined;
  }

  /** Leaves the simulator in that state too. Every row before must have been passed. */
  stateAt(row: number): Uint8Array {
    const { replay, states, patch } = this;
    const kept = Math.floor(row / ROWS_BETWEEN_STATES);
    if (states[kept]) replay.simulator.setState(states[kept]);
    for (let at = kept * ROWS_BETWEEN_STATES; at < row; at++) {
      replay.apply(at, patch.get(at));
      replay.simulator.tick();
    }
    return replay.starts.get(row) ?? replay.simulator.state;
  }

  private spansToFlip(): number[] {
    return this.replay.trace.circuit.size > FLIPPED_FROM && !this.hasMissed ? spansToFlip(this.gates.length) : [];
  }

  private async advance(from: number): Promise<void> {
    const { replay, states, patch, waived } = this;
    const { simulator, context, trace } = replay;
    [this.reach, this.toFlip] = [waived.size > 0 ? SHORT_REACH : 1, this.spansToFlip()];
    this.stateAt(from);
    for (let row = from; row < trace.rows; row++) {
      if (context.watch.due) await context.watch.pause();
      if (row % ROWS_BETWEEN_STATES === 0) states[row / ROWS_BETWEEN_STATES] = simulator.state;
      const nets = replay.apply(row, patch.get(row));
      this.failure = { row, nets };
      if (nets.length > 0 && !waived.has(row)) return;
      simulator.tick();
    }
    this.failure = undefined;
  }
}
