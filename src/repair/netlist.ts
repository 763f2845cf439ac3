/** Repairs a netlist against a golden design, and proves it by reading back what it has written. */

import { structuredPatch } from "diff";
import { type Circuit, gatesOf } from "../circuit/circuit.js";
import { FAULT_MODELS } from "../diagnosis/fault-models/table.js";
import type { Patch } from "../diagnosis/golden/patches.js";
import { GoldenSearch } from "../diagnosis/golden/search.js";
import type { Settings } from "../diagnosis/question/options.js";
import { benchEditor, blifEditor } from "../formats/netlists/write/line-editors.js";
import { benchGate, type Editor, type Rework, type Version } from "../formats/netlists/write/rework.js";
import { verilogEditor } from "../formats/netlists/write/verilog-editor.js";
import { type NetlistFormat, wholeNetlist } from "../formats/netlists/write/whole.js";
import { openContext } from "../sat/backend.js";
import { InputError, SystemError } from "../support/errors.js";
import { type Status, stopReason, Watch } from "../support/watch.js";
import type { Golden } from "../tester/device.js";
import { PatchFinder, wholeCones } from "./find-patch.js";
import type { RepairResult } from "./result.js";
import { reworkOf } from "./rework.js";

export interface NetlistTask {
  readonly draft: Circuit;
  readonly golden: Golden;
  /** The draft's own, if it has the format that is to be written. */
  readonly text?: string;
  readonly format: NetlistFormat;
  readonly settings: Settings;
  readonly signal?: AbortSignal;
  readBack(text: string): Circuit;
}

/** For the search of a small repair, unless the user says otherwise. */
const SECONDS = 15;
const EDITORS = { v: verilogEditor, bench: benchEditor, blif: blifEditor };

const searchOf = async (
  circuit: Circuit,
  { golden, settings }: NetlistTask,
  watch: Watch,
  healthy: readonly number[] = [],
) =>
  new GoldenSearch(
    { circuit, name: circuit.name, golden, model: FAULT_MODELS.any, healthy },
    await openContext(settings.solver, watch),
  );

function editorFor({ draft, text, format }: NetlistTask): Editor | undefined {
  try {
    return text === undefined ? undefined : EDITORS[format](draft, text);
  } catch (error) {
    // The reader of source takes less of some dialects than that of netlists.
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function changeOf(before: string, after: string): string[] {
  const { hunks } = structuredPatch("", "", before, after, "", "", { context: 0 });
  return hunks.flatMap(({ lines }) => lines.filter((line) => /^[-+]/.test(line)).map((line) => line.trimEnd()));
}

/** The smallest patch that the time allows, or nothing if the two are equal. */
async function reworked(
  task: NetlistTask,
  editor: Editor | undefined,
): Promise<[Rework | undefined, Status, string[]]> {
  const { draft, settings, signal } = task;
  const canRead = (net: number): boolean => editor?.canRead(net) ?? draft.netNames[net] !== "";
  const good = new Set(settings.healthy);
  const fixed = gatesOf(draft).filter(
    (gate) => good.has(gate) || !draft.netNames[gate] || editor?.canChange(gate) === false,
  );
  const timeout = settings.timeout ?? SECONDS;
  let [status, small]: [Status, Rework | undefined] = ["complete", undefined];
  {
    using search = await searchOf(draft, task, new Watch({ timeout, signal }), fixed);
    const reworkFor = (patch: Patch): Rework => reworkOf(search.comparison, patch, canRead);
    const finder = new PatchFinder(search, {
      canRead,
      costOf: (patch) => reworkFor(patch).gates.length,
      maxSize: settings.maxSize,
    });
    try {
      if (await search.begin()) return [undefined, status, []];
      await finder.run();
    } catch (error) {
      status = stopReason(error);
    }
    small = finder.best && reworkFor(finder.best);
  }
  if (small && small.gates.length <= 2 * small.changed.length) return [small, status, []];
  using search = await searchOf(draft, task, new Watch({ signal }));
  if (await search.begin()) return [undefined, "complete", []];
  const patch = await wholeCones(search.comparison);
  const whole = reworkOf(search.comparison, patch, canRead);
  if (small && small.gates.length <= whole.gates.length) return [small, status, []];
  if (whole.changed.some((gate) => good.has(gate)))
    throw new InputError("no repair was found that leaves the --healthy gates as they are");
  const cause = status === "timeout" ? `in ${timeout} s` : "with the gates that can be changed";
  return [whole, status, [`No small repair was found ${cause}, so this one copies the golden design's logic.`]];
}

/** The first way to edit the draft's own text that is proved when it is read back. */
async function edited(task: NetlistTask, editor: Editor, rework: Rework): Promise<Version | undefined> {
  try {
    for (const version of editor.versions(rework)) if (await isProved(task, version.text)) return version;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  return undefined;
}

async function isProved(task: NetlistTask, text: string): Promise<boolean> {
  using proof = await searchOf(task.readBack(text), task, new Watch({ signal: task.signal }));
  return await proof.begin();
}

/** Throws `Stopped` only on Ctrl-C. */
export async function repairNetlist(task: NetlistTask): Promise<RepairResult> {
  const { draft, format } = task;
  const editor = editorFor(task);
  const [found, status, notes] = await reworked(task, editor);
  const rework = found ?? { gates: [], changed: [], dead: [] };
  const own = editor && rework.changed.every((net) => editor.canChange(net)) && (await edited(task, editor, rework));
  const { text, gates, changed, dead, note }: Version = own || { ...rework, text: wholeNetlist(draft, rework, format) };
  if (!own && !(await isProved(task, text)))
    throw new SystemError("the repair is not equal to the golden design when it is read back, so it is not written");
  if (note) notes.push(note);
  if (!own && (draft.cells || draft.instances || task.text !== undefined))
    notes.push("The netlist is written anew, flat and in plain gates, since its own text could not be edited.");
  return {
    status,
    proved: true,
    sites: changed.map((net) => draft.gateNames[net] || draft.netNames[net]),
    added: gates.length,
    removed: dead.filter((net) => draft.isGate[net]).length,
    notes,
    text,
    change: own && !note ? changeOf(task.text as string, text) : gates.map((gate) => `+${benchGate(gate)}`),
  };
}
