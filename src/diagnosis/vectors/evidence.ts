import { marking } from "../../circuit/circuit.js";
import { LANES, lowestLane } from "../../simulation/simulate.js";
import { VectorEncoding } from "../encodings/folded.js";
import { FALSE, TRUE } from "../encodings/gate-clauses.js";
import type { Problem } from "../question/problem.js";
import { Replay } from "./by-simulation/replay.js";

export interface Refutation {
  readonly vector: number;
  /** The measured nets that are enough to refute the gates, if they are known. */
  readonly nets?: readonly number[];
}

/** Finds a vector that a set of faulty gates cannot explain: by simulation, and by SAT where that cannot tell. */
export class Refuter {
  /** For each word, the lanes that need no check. */
  private readonly skipped: Int32Array;
  private readonly replay: Replay;

  constructor(private readonly problem: Problem) {
    this.skipped = new Int32Array(problem.packed.words);
    this.replay = new Replay(problem);
  }

  skip(vector: number): void {
    this.skipped[Math.floor(vector / LANES)] |= 1 << (vector % LANES);
  }

  async refute(gates: readonly number[]): Promise<Refutation | undefined> {
    const { packed, context } = this.problem;
    for (let word = 0; word < packed.words; word++) {
      if (context.watch.due) await context.watch.pause();
      const frame = packed.frame(word);
      const wanted = frame.lanes & ~this.skipped[word];
      if (wanted === 0) continue;
      const { lanes, certain } = this.replay.unexplained(frame, gates, wanted);
      if (certain !== 0) {
        const lane = lowestLane(certain);
        return { vector: word * LANES + lane, nets: this.replay.witnesses(frame, gates, lane) };
      }
      for (let rest = lanes; rest !== 0; rest &= rest - 1) {
        const vector = word * LANES + lowestLane(rest);
        if (!(await this.explains(gates, vector))) return { vector };
      }
    }
    return undefined;
  }

  /** Every lane of a word that the gates cannot explain. */
  async missed(gates: readonly number[], word: number): Promise<number> {
    const { packed, context } = this.problem;
    if (context.watch.due) await context.watch.pause();
    const frame = packed.frame(word);
    let { lanes, certain } = this.replay.unexplained(frame, gates, frame.lanes);
    for (let rest = lanes & ~certain; rest !== 0; rest &= rest - 1) {
      if (await this.explains(gates, word * LANES + lowestLane(rest))) lanes &= ~(rest & -rest);
    }
    return lanes;
  }

  private async explains(gates: readonly number[], vector: number): Promise<boolean> {
    const { circuit, context, model } = this.problem;
    const mayFail = marking(circuit, model.gatesOf(gates));
    using solver = await context.backend.create(context.watch, "queries");
    await new VectorEncoding(this.problem, vector, solver, {
      mayFail,
      faulty: () => TRUE,
      gives: "anything",
      atomsOf: (net) => model.membersOf(net).map((member) => (gates.includes(member) ? TRUE : FALSE)),
    }).addMeasurements();
    return await solver.solve();
  }
}
