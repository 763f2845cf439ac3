/** A large chip's log. One gate that explains all lies in the failures' cones. Several may also make up for each other further away. */

import type { Context } from "../sat/solver.js";
import type { LogCones } from "../simulation/log-cones.js";
import { findSymptoms } from "../simulation/symptoms.js";
import type { Symptoms } from "../tester/device.js";
import { type Group, renamed } from "./answer/group.js";
import { type Knowledge, noKnowledge } from "./answer/knowledge.js";
import { autoSearch } from "./auto.js";
import { problemOf } from "./problem-of.js";
import type { Goal } from "./question/goal.js";
import type { ProblemSource } from "./question/problem.js";

/** All that it gives has the numbers of the whole circuit. */
export async function* searchCones(
  cones: LogCones,
  { model, healthy: good }: Pick<ProblemSource, "model" | "healthy">,
  context: Context,
  goal: Goal,
  known: Knowledge,
  onSymptoms: (symptoms: Symptoms) => void,
): AsyncGenerator<Group> {
  const { observed } = cones;
  const mayBeNear = goal.mode === "smallest" || goal.mode === "first" || goal.maxSize <= 1;
  for (const isNear of mayBeNear ? [true, false] : [false]) {
    const { netOf, placeOf, ...slice } = cones.on(isNear ? cones.reached() : cones.connected());
    const symptoms = await findSymptoms(slice.circuit, slice.device, context.watch);
    onSymptoms({
      ...symptoms,
      wrong: new Map(Array.from(symptoms.wrong, ([net, count]) => [netOf[net], count])),
      observed,
    });
    const healthy = good.flatMap((gate) => (placeOf[gate] ? placeOf[gate] - 1 : []));
    const inWhole = (member: number): number => model.member(netOf[model.gateOf(member)], member % model.perGate);
    const own = noKnowledge();
    const tell = (): void => {
      const nearest = own.nearest?.map((match) => ({ ...match, fault: inWhole(match.fault) }));
      Object.assign(known, own, { best: own.best?.map(inWhole) ?? null }, nearest && { nearest });
    };
    const problem = problemOf({ ...slice, symptoms, model, healthy }, context);
    let isAnswered = !isNear || goal.maxSize <= 1;
    try {
      for await (const group of autoSearch(
        problem,
        isNear ? { ...goal, maxSize: Math.min(1, goal.maxSize) } : goal,
        own,
      )) {
        isAnswered = true;
        tell();
        yield renamed(group, inWhole);
      }
    } finally {
      if (isAnswered) tell();
    }
    if (isAnswered) return;
  }
}
