/**
 * Diagnosis against a golden design: propose from the vectors so far, refute, add the counterexample. In the end the
 * diagnoses of the vectors are those for every input, so all that works on measurements works on them.
 */

import { type Circuit, gatesOf } from "../../circuit/circuit.js";
import { gatesIn } from "../../circuit/units.js";
import type { Vector } from "../../equivalence/checker.js";
import { valueOn } from "../../equivalence/graph.js";
import type { Context } from "../../sat/solver.js";
import { lowestLane } from "../../simulation/simulate.js";
import { findSymptoms } from "../../simulation/symptoms.js";
import type { Device, Golden } from "../../tester/device.js";
import { countOf, type Group } from "../answer/group.js";
import { type Knowledge, noKnowledge } from "../answer/knowledge.js";
import { autoSearch } from "../auto.js";
import type { FaultModel } from "../fault-models/model.js";
import { problemOf } from "../problem-of.js";
import type { Goal } from "../question/goal.js";
import type { Problem } from "../question/problem.js";
import { Comparison } from "./comparison.js";
import { GroupChecker } from "./groups.js";
import { Verifier } from "./verifier.js";

/** To begin with: so many failing vectors, and for each wrong net some. */
const [FIRST_VECTORS, FOR_EACH_NET] = [96, 8];

export interface GoldenQuestion {
  readonly circuit: Circuit;
  readonly name: string;
  readonly golden: Golden;
  readonly model: FaultModel;
  readonly healthy: readonly number[];
}

export class GoldenSearch implements Disposable {
  readonly comparison: Comparison;
  readonly groups: GroupChecker;
  private readonly vectors = new Map<string, Vector>();

  /** `onProblem` sees the counterexamples each time that they have grown. */
  constructor(
    private readonly question: GoldenQuestion,
    private readonly context: Context,
    private readonly onProblem: (problem: Problem) => void = () => {},
  ) {
    const { circuit, golden, model, healthy } = question;
    this.comparison = new Comparison(circuit, golden, context);
    this.groups = new GroupChecker(new Verifier(this.comparison, model, new Set(healthy)));
  }

  /** Finds the first counterexamples. Returns whether the two are equal. */
  async begin(): Promise<boolean> {
    const { comparison } = this;
    const { checker, graph } = comparison;
    await comparison.checkWires();
    const mismatches = comparison.mismatches(comparison.healthy);
    const vector = await checker.find(mismatches);
    if (!vector) return true;
    const [cone, counts] = [graph.cone(mismatches), mismatches.map(() => 0)];
    this.add([vector]);
    for (const word of checker.vectors) {
      const values = graph.simulate(cone, word);
      for (const [i, edge] of mismatches.entries())
        for (
          let lanes = valueOn(values, edge);
          lanes !== 0 && counts[i] < FOR_EACH_NET;
          lanes &= lanes - 1, counts[i]++
        )
          if (counts[i] === 0 || this.vectors.size < FIRST_VECTORS)
            this.add([word.map((bits) => -((bits >>> lowestLane(lanes)) & 1))]);
    }
    return false;
  }

  add(vectors: readonly Vector[]): void {
    for (const vector of vectors) this.vectors.set(vector.join(""), vector);
  }

  async problem(): Promise<Problem> {
    const { circuit, name, model, healthy } = this.question;
    const device: Device = this.comparison.deviceOf(name, [...this.vectors.values()]);
    const symptoms = await findSymptoms(circuit, device, this.context.watch);
    const problem = problemOf({ circuit, device, symptoms, model, healthy }, this.context);
    this.onProblem(problem);
    return problem;
  }

  /** `search` gives the diagnoses of some vectors. A stop leaves the groups that were proved. */
  async *diagnoses(
    search: (problem: Problem, known: Knowledge) => AsyncIterable<Group>,
    goal: Goal,
    known: Knowledge,
  ): AsyncGenerator<Group> {
    if (await this.begin()) {
      known.size = 0;
      return yield [];
    }
    for (let refuting: Vector[] = []; ; this.add(refuting)) {
      const [problem, own, proved]: [Problem, Knowledge, Group[]] = [await this.problem(), noKnowledge(), []];
      let [rows, isStopped] = [0n, true];
      refuting = [];
      try {
        for await (const group of search(problem, own)) {
          refuting = await this.groups.refutations(problem, group);
          if (refuting.length > 0) break;
          proved.push(group);
          rows += goal.rowsOf(group);
          // The total is then that of the vectors alone.
          if (rows > goal.limit) break;
        }
        isStopped = false;
      } finally {
        known.lowerBound = Math.max(known.lowerBound, own.size ?? own.lowerBound);
        if (proved.length > 0) known.size = own.size;
        if (isStopped) yield* proved;
      }
      known.nearest = own.nearest;
      if (refuting.length === 0) return yield* proved;
    }
  }

  [Symbol.dispose](): void {
    this.comparison[Symbol.dispose]();
  }
}

/** Vectors on which these members, and the smallest sets of them, are diagnoses only if they are for every input. */
export async function vectorsDeciding(
  members: readonly number[],
  question: GoldenQuestion,
  context: Context,
): Promise<Device> {
  const { circuit, model } = question;
  const own = new Set(model.gatesOf(members).flatMap((unit) => gatesIn(circuit, unit)));
  const healthy = [...question.healthy, ...gatesOf(circuit).filter((gate) => !own.has(gate))];
  using search = new GoldenSearch({ ...question, healthy }, context);
  const goal = { mode: "smallest", maxSize: members.length, limit: Infinity, rowsOf: countOf } as const;
  for await (const _ of search.diagnoses((problem, known) => autoSearch(problem, goal, known), goal, noKnowledge()));
  const vector = await search.groups.verifier.refute(members, search.comparison.duties, true);
  search.add(vector ? [vector] : []);
  return (await search.problem()).device;
}
