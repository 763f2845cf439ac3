/** Vectors as evidence: tested by simulation, and by SAT where that cannot tell, and encoded one by one. */

import type { ClauseSink } from "../../sat/solver.js";
import { evaluate, LANES, lowestLane } from "../../simulation/simulate.js";
import { type Faults, FoldedCopy } from "../encodings/folded.js";
import { FALSE, TRUE } from "../encodings/gate-clauses.js";
import { certainFaults, type Encoding, type Evidence } from "../question/problem.js";
import { oneStartPerLane, PathTracer } from "./by-simulation/path-trace.js";
import { Replay } from "./by-simulation/replay.js";
import type { VectorProblem } from "./problem.js";

interface Refutation {
  readonly vector: number;
  /** The measured nets that are enough to refute the gates, if they are known. */
  readonly nets?: readonly number[];
}

/** Nodes times vectors, up to which vectors are encoded before any has refuted a proposal. */
const MOST_NODES_UP_FRONT = 40_000;
const MOST_VECTORS_UP_FRONT = 12;
/** Where not even so many fit, a whole vector is too large. */
const LEAST_VECTORS_UP_FRONT = 4;

export class VectorEvidence implements Evidence {
  private readonly replay: Replay;

  constructor(private readonly problem: VectorProblem) {
    this.replay = new Replay(problem);
  }

  async refute(members: readonly number[]): Promise<number | undefined> {
    const refutation = await this.refutationOf(members);
    return refutation && this.problem.rows[refutation.vector];
  }

  /** `skipped` has for each word the lanes that need no check. */
  async refutationOf(members: readonly number[], skipped?: Int32Array): Promise<Refutation | undefined> {
    for (let word = 0; word < this.problem.packed.words; word++) {
      for await (const { vector, isCertain } of this.missed(members, word, skipped?.[word])) {
        const frame = this.problem.packed.frame(word);
        return { vector, nets: isCertain ? this.replay.witnesses(frame, members, vector % LANES) : undefined };
      }
    }
    return undefined;
  }

  async *simulate(sets: readonly (readonly number[])[], most: () => number): AsyncGenerator<number[]> {
    for (const members of sets) {
      const rows: number[] = [];
      for (let word = 0; word < this.problem.packed.words && rows.length < most(); word++)
        for await (const { vector } of this.missed(members, word)) rows.push(this.problem.rows[vector]);
      yield rows;
    }
  }

  async conflict(members: readonly number[]): Promise<readonly number[]> {
    const { packed, suspect, model, circuit } = this.problem;
    if (!packed.closed || packed.words > 1) return members;
    const frame = packed.frame(0);
    const tracer = new PathTracer(this.problem, suspect);
    tracer.trace(frame, oneStartPerLane([...frame.wrong], frame.lanes), false, false);
    const { gates, lanes } = tracer.take();
    const traced = new Map(gates.map((gate, i) => [gate, lanes[i]]));
    return members.filter((member) => {
      const { gate, gives } = model.faultOf(member);
      const healthy = evaluate(circuit, gate, frame.values);
      return (traced.get(gate) ?? 0) & (gives(healthy) ^ healthy);
    });
  }

  encoding(sink: ClauseSink, faults: Faults): Encoding {
    return new VectorEncoding(this.problem, this, sink, faults);
  }
  [Symbol.dispose](): void {}

  /** The vectors of a word that the members cannot explain, first those that simulation alone shows. */
  private async *missed(
    members: readonly number[],
    word: number,
    skipped = 0,
  ): AsyncGenerator<{ vector: number; isCertain: boolean }> {
    const { packed, context } = this.problem;
    if (context.watch.due) await context.watch.pause();
    const frame = packed.frame(word);
    if ((frame.lanes & ~skipped) === 0) return;
    const { lanes, certain } = this.replay.unexplained(frame, members, frame.lanes & ~skipped);
    for (let rest = certain; rest !== 0; rest &= rest - 1)
      yield { vector: word * LANES + lowestLane(rest), isCertain: true };
    for (let rest = lanes & ~certain; rest !== 0; rest &= rest - 1) {
      const vector = word * LANES + lowestLane(rest);
      using solver = await context.backend.create(context.watch, "queries");
      await new VectorEncoding(this.problem, this, solver, certainFaults(this.problem, members)).encode({ vector });
      if (!(await solver.solve())) yield { vector, isCertain: false };
    }
  }
}

/**
 * For listing it is best to encode only the logic behind the nets that refute a proposal. For proving a size that
 * leaves the solver so many false leads that starting from a dozen whole vectors is several times as fast.
 */
export class VectorEncoding implements Encoding {
  /** By vector, with the measured nets that it has so far. */
  readonly copies = new Map<number, { readonly copy: FoldedCopy; readonly added: Set<number> }>();
  /** For each word, the lanes that are encoded whole. */
  private readonly whole: Int32Array;
  private takesWholeVectors = false;

  constructor(
    private readonly problem: VectorProblem,
    private readonly evidence: VectorEvidence,
    private readonly sink: ClauseSink,
    private readonly faults: Faults,
  ) {
    this.whole = new Int32Array(problem.packed.words);
  }

  async add(extent: "all" | "search" | "proof"): Promise<void> {
    const { packed, nodes } = this.problem;
    if (extent === "all") for (let vector = 0; vector < packed.count; vector++) await this.encode({ vector });
    if (extent !== "proof") return;
    const most = Math.min(MOST_VECTORS_UP_FRONT, Math.floor(MOST_NODES_UP_FRONT / nodes.length));
    this.takesWholeVectors = most >= LEAST_VECTORS_UP_FRONT;
    // The vectors with the most wrong nets say most about how many gates are faulty.
    for (const vector of this.copies.size > 0 ? [] : packed.worstFirst().slice(0, most)) await this.encode({ vector });
  }

  async test(members: readonly number[]): Promise<"diagnosis" | "refined"> {
    const refutation = await this.evidence.refutationOf(members, this.whole);
    if (refutation) await this.encode(this.takesWholeVectors ? { vector: refutation.vector } : refutation);
    return refutation ? "refined" : "diagnosis";
  }

  async encode({ vector, nets }: Refutation): Promise<void> {
    const { circuit, packed, live, nodes } = this.problem;
    const [word, bit] = [Math.floor(vector / LANES), 1 << (vector % LANES)];
    const { known, values } = packed.frame(word);
    let found = this.copies.get(vector);
    if (!found) {
      const literals = new Int32Array(circuit.size);
      for (let net = 0; net < circuit.size; net++)
        if (known[net] & bit || !(net < circuit.inputCount || live[net]))
          literals[net] = values[net] & bit ? TRUE : FALSE;
      found = { copy: new FoldedCopy(this.problem, literals, this.sink, this.faults), added: new Set() };
      this.copies.set(vector, found);
    }
    const { copy, added } = found;
    const fresh = (nets ?? nodes).filter((net) => known[net] & bit && !added.has(net));
    for (const net of fresh) added.add(net);
    if (!nets) this.whole[word] |= bit;
    await copy.add(fresh);
  }
}
