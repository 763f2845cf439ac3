/** The papers' algorithms, run on the plain encoding. */

import type { Circuit } from "../../circuit/circuit.js";
import { ENGINES, type PaperEngine } from "../../circumscription/engines.js";
import { sortedAtoms } from "../../circumscription/theory.js";
import type { Context } from "../../sat/solver.js";
import type { Device } from "../../tester/device.js";
import { type Group, singleton } from "../answer/group.js";
import type { Knowledge } from "../answer/knowledge.js";
import { encodePlainly } from "../encodings/plain.js";
import type { FaultModel } from "../fault-models/model.js";
import type { Goal } from "../question/goal.js";

export interface PaperTask {
  readonly circuit: Circuit;
  readonly device: Device;
  readonly healthy: readonly number[];
  readonly model: FaultModel;
  readonly engine: PaperEngine;
}

export async function* paperSearch(
  task: PaperTask,
  context: Context,
  goal: Goal,
  known: Knowledge,
): AsyncGenerator<Group> {
  const theory = await encodePlainly(task.circuit, task.device, context.watch, task);

  const options = { witnesses: 1, maxSize: goal.maxSize, smallestOnly: goal.mode === "smallest" };
  for await (const found of ENGINES[task.engine](theory, context, options)) {
    if (task.engine === "core") known.size ??= found.size;
    yield singleton(sortedAtoms(found).map((atom) => theory.members[atom - 1]));
    if (goal.mode === "first") return;
  }
}
