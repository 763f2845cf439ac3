import { createHash } from "node:crypto";
import { modelBelow } from "../circumscription/circ.js";
import { agreeingWith, type Circumscription, type Model } from "../circumscription/theory.js";
import { openContext } from "../sat/backend.js";
import { solverFor } from "../sat/cnf.js";
import type { Solver } from "../sat/solver.js";
import { breatheIfDue, Stopped, stopReason, Watch } from "../support/watch.js";
import type { Measurement } from "./experiment.js";

const MOST_REMEMBERED = 1_000_000;

/** Checks, on a solver of its own and by the definition, that each model of a run is one, is minimal, and is new. */
export class Verifier implements Disposable {
  verdict: Measurement["checked"];
  private solver?: Solver;
  private deadline = Infinity;
  private readonly seen = new Set<string>();
  private readonly watch: Watch = new Watch({ signal: this });

  /** A check that takes more than `patience` seconds is left undecided. */
  constructor(
    private readonly theory: Circumscription,
    private readonly patience: number,
    private readonly signal: AbortSignal,
    private readonly confirms?: (model: Model) => boolean,
  ) {}

  /** It is its own solver's stop signal. */
  get aborted(): boolean {
    return this.signal.aborted || performance.now() > this.deadline;
  }

  /** `visible` are the atoms on which the model is known. */
  async check(model: Model, visible: readonly number[]): Promise<void> {
    if ((this.verdict ?? "right") !== "right") return;
    this.deadline = performance.now() + this.patience * 1000;
    const key = createHash("sha1")
      .update([...model].sort().join())
      .digest("base64");
    const repeated = this.seen.has(key);
    if (this.seen.size < MOST_REMEMBERED) this.seen.add(key);
    if (this.confirms) {
      this.verdict = !repeated && this.confirms(model) ? "right" : "WRONG";
      await breatheIfDue();
      if (this.signal.aborted) throw new Stopped("interrupted");
      return;
    }
    try {
      this.solver ??= await solverFor(this.theory.cnf, await openContext(undefined, this.watch), "queries");
      const isModel = await this.solver.solve(agreeingWith(model, visible));
      this.verdict = !repeated && isModel && !(await modelBelow(model, this.theory, this.solver)) ? "right" : "WRONG";
    } catch (error) {
      if (this.signal.aborted) throw error;
      stopReason(error);
      this.verdict = "undecided";
    }
  }

  [Symbol.dispose](): void {
    this.solver?.[Symbol.dispose]();
  }
}
