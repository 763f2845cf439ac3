/** `locate` on a trace of cycles: stuck pins if as few of them will do as of any sites, and else bad gates. */

import { type FlatGroup, merged } from "../diagnosis/answer/group.js";
import { noKnowledge } from "../diagnosis/answer/knowledge.js";
import type { FaultModel } from "../diagnosis/fault-models/model.js";
import { FAULT_MODELS } from "../diagnosis/fault-models/table.js";
import { problemOf } from "../diagnosis/problem-of.js";
import { openContext } from "../sat/backend.js";
import { findSymptoms } from "../simulation/symptoms.js";
import { sum } from "../support/collections.js";
import type { Watch } from "../support/watch.js";
import type { Device } from "../tester/device.js";
import { type Defect, defectOf } from "./defect.js";
import type { Places } from "./places.js";

/** Filled in as the search goes, so that a stop leaves what there is. */
export interface Traced {
  /** The bits that are certainly wrong. With an unknown start, a trace can be impossible without any. */
  failures: number;
  isFaulty: boolean;
  /** For each defect, its candidates. Any one of each reproduces the trace. */
  defects: Defect[][];
}

const MOST_GROUPS = 200;

export async function locateOverTime(
  places: Places,

  device: Device,
  traced: Traced,
  watch: Watch,
): Promise<void> {
  const { circuit } = places;
  const symptoms = await findSymptoms(circuit, device, watch);
  const context = await openContext(undefined, watch);
  traced.failures = sum([...symptoms.wrong.values()]);
  traced.isFaulty = true;
  const search = async (model: FaultModel, maxSize: number): Promise<boolean> => {
    const problem = problemOf({ circuit, device, symptoms, model, healthy: [...places.healthy] }, context);
    const groups: FlatGroup[] = [];
    const goal = { mode: "smallest", maxSize, limit: MOST_GROUPS, rowsOf: () => 1n } as const;
    for await (const group of problem.search(goal, noKnowledge())) {
      groups.push(group as FlatGroup);
      traced.isFaulty = group.length > 0;
      traced.defects = merged(groups)[0].map((members) => members.map((member) => defectOf(model, member)));
      if (groups.length === MOST_GROUPS) break;
    }
    return groups.length > 0;
  };
  if ((await search(FAULT_MODELS["stuck-at"], 1)) || !(await search(FAULT_MODELS.any, Infinity))) return;
  if (traced.defects.length > 1) await search(FAULT_MODELS["stuck-at"], traced.defects.length);
}
