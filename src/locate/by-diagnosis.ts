/** `locate` by exact diagnoses alone, which any evidence has: stuck pins if as few of them will do as of any sites, and else bad gates. */

import { type FlatGroup, merged } from "../diagnosis/answer/group.js";
import { noKnowledge } from "../diagnosis/answer/knowledge.js";
import type { FaultModel } from "../diagnosis/fault-models/model.js";
import { FAULT_MODELS } from "../diagnosis/fault-models/table.js";
import { problemOf } from "../diagnosis/problem-of.js";
import { sum } from "../support/collections.js";
import type { Watch } from "../support/watch.js";
import type { Device } from "../tester/device.js";
import { defectOf } from "./defect.js";
import { type Places, sourceOf } from "./places.js";
import { type Account, evenShare, named } from "./result.js";

const MOST_GROUPS = 200;

/** Yields a better account as the search goes, so that a stop leaves what there is. */
export async function* byDiagnosis(places: Places, device: Device, watch: Watch): AsyncGenerator<Account> {
  const [source, context] = await sourceOf(places, device, watch);
  const failures = sum([...source.symptoms.wrong.values()]);
  const notes = ["Bridges are not looked for in a trace of cycles."];
  let account: Account = {
    defects: [],
    failures,
    unexplained: failures,
    lowerBound: Math.sign(failures),
    notes,
    isCounted: false,
  };
  yield account;
  async function* search(model: FaultModel, maxSize: number): AsyncGenerator<Account> {
    const groups: FlatGroup[] = [];
    const goal = { mode: "smallest", maxSize, limit: MOST_GROUPS, rowsOf: () => 1n } as const;
    for await (const group of problemOf({ ...source, model }, context).search(goal, noKnowledge())) {
      groups.push(group as FlatGroup);
      const defects = merged(groups)[0].map((members, i) => {
        const counts = { score: 1, tfsf: evenShare(failures, i, group.length), tfsp: 0, tpsf: 0 };
        return { listed: members.map((member) => named(places.circuit, defectOf(model, member), 1, counts)) };
      });
      // A wired bridge has two sites.
      const lowerBound = Math.ceil(group.length / 2);
      account = {
        defects,
        failures,
        unexplained: 0,
        lowerBound,
        notes: group.length > 0 ? notes : [],
        isCounted: true,
      };
      yield account;
      if (groups.length === MOST_GROUPS) return;
    }
  }
  yield* search(FAULT_MODELS["stuck-at"], 1);
  if (!account.isCounted) yield* search(FAULT_MODELS.any, Infinity);
  if (account.defects.length > 1) yield* search(FAULT_MODELS["stuck-at"], account.defects.length);
  if (failures === 0 && account.notes.length > 0)
    notes.unshift("No bit is certainly wrong, but no healthy circuit gives them all, whatever its unknown values are.");
}
