/** Repairs a netlist against a golden design, and proves it by reading back what it has written. */

import { structuredPatch } from "diff";
import { type Circuit, faninCone, gatesOf } from "../circuit/circuit.js";
import { FAULT_MODELS } from "../diagnosis/fault-models/table.js";
import type { Patch } from "../diagnosis/golden/patched.js";
import { GoldenSearch } from "../diagnosis/golden/search.js";
import type { Settings } from "../diagnosis/question/options.js";
import { benchEditor, blifEditor } from "../formats/netlists/write/line-editors.js";
import { benchGate, type Editor, type Rework, type Version } from "../formats/netlists/write/rework.js";
import { verilogEditor } from "../formats/netlists/write/verilog-editor.js";
import { instancesIn } from "../formats/netlists/write/verilog-instances.js";
import { type Exposed, exposed } from "../formats/netlists/write/verilog-registers.js";
import { type NetlistFormat, wholeNetlist } from "../formats/netlists/write/whole.js";
import { openContext } from "../sat/backend.js";
import { range } from "../support/collections.js";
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

/** The same task, if it has no registers or its Verilog cannot be taken apart. */
function withRegisterWires(task: NetlistTask): [NetlistTask, Exposed?] {
  const { draft, text, format, settings } = task;
  if (format !== "v" || text === undefined || draft.flipFlops.length === 0) return [task];
  try {
    const wires = exposed(draft, text, instancesIn(draft, text) ?? []);
    if (!wires) return [task];
    const wired = task.readBack(wires.text);
    const healthy = settings.healthy.flatMap((gate) => wired.netByName.get(draft.netNames[gate]) ?? []);
    return [{ ...task, draft: wired, text: wires.text, settings: { ...settings, healthy } }, wires];
  } catch (error) {
    if (error instanceof InputError) return [task];
    throw error;
  }
}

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

/** The smallest patch that the time allows, or nothing if the two are equal. After that the search has no time-out. */
async function reworked(
  task: NetlistTask,
  editor: Editor | undefined,
  search: GoldenSearch,
  free: ReadonlySet<number>,
): Promise<[Rework | undefined, Status, string[]]> {
  const [{ draft, settings }, { comparison }] = [task, search];
  const readable = draft.netNames.map((name, net) => (editor?.canRead(net) ?? name !== "") && !/\bfix_in\d/.test(name));
  const canRead = (net: number): boolean => readable[net];
  const reworkFor = (patch: Patch): Rework => reworkOf(comparison, patch, canRead);
  const finder = new PatchFinder(search, {
    canRead,
    canChange: (net) => free.has(net),
    costOf: (patch) => reworkFor(patch).gates.length,
    maxSize: settings.maxSize,
  });
  let status: Status = "complete";
  try {
    if (await search.begin()) return [undefined, status, []];
    await finder.run();
  } catch (error) {
    status = stopReason(error);
  } finally {
    comparison.checker.goOn();
  }
  const small = finder.best && reworkFor(finder.best);
  if (small && small.gates.length <= 2 * small.changed.length) return [small, status, []];

  const { begun } = finder.climb;
  const patches = [await wholeCones(comparison, begun)];
  if (patches[0].size === 0) return [undefined, "complete", []];
  if (patches[0].size === begun.size && !small) return [reworkFor(patches[0]), status, []];
  if (begun.size > 0) patches.push(await wholeCones(comparison, new Map()));
  const good = new Set(settings.healthy);
  const [whole] = patches
    .map(reworkFor)
    .filter(({ changed }) => !changed.some((gate) => good.has(gate)))
    .sort((a, b) => a.gates.length - b.gates.length);
  if (small && !(whole?.gates.length < small.gates.length)) return [small, status, []];
  if (whole && whole.gates.length <= 2 * whole.changed.length && whole.changed.length <= 3) return [whole, status, []];
  if (!whole) throw new InputError("no repair was found that leaves the --healthy gates as they are");
  const cause = status === "timeout" ? `in ${settings.timeout ?? SECONDS} s` : "with the gates that can be changed";
  return [whole, status, [`No small repair was found ${cause}, so this one copies some of the golden design's logic.`]];
}

/** The first way to edit the draft's own text that is proved when it is read back. */
async function edited(
  editor: Editor,
  rework: Rework,
  isProved: (text: string) => Promise<boolean>,
): Promise<Version | undefined> {
  try {
    for (const version of editor.versions(rework)) if (await isProved(version.text)) return version;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  return undefined;
}

/** Throws `Stopped` only on Ctrl-C. */
export async function repairNetlist(given: NetlistTask): Promise<RepairResult> {
  const [task, wires] = withRegisterWires(given);
  const restored = (text: string): string => wires?.restored(text) ?? text;
  const { draft, golden, format, settings, signal } = task;
  const editor = editorFor(task);
  const free = new Set(
    range(draft.inputCount, draft.size).filter(
      (net) => editor?.canChange(net) ?? (draft.isGate[net] && draft.netNames[net]),
    ),
  );
  for (const gate of settings.healthy) free.delete(gate);
  using search = new GoldenSearch(
    {
      circuit: draft,
      name: draft.name,
      golden,
      model: FAULT_MODELS.any,
      healthy: gatesOf(draft).filter((gate) => !free.has(gate)),
    },
    await openContext(settings.solver, new Watch({ timeout: settings.timeout ?? SECONDS, signal })),
  );
  const [found, status, notes] = await reworked(task, editor, search, free);
  const kept = faninCone(draft, settings.healthy);
  const rework = { gates: [], changed: [], ...found, dead: found?.dead.filter((net) => !kept[net]) ?? [] };
  const isProved = (text: string): Promise<boolean> => search.comparison.holdsFor(task.readBack(restored(text)));
  const own =
    editor && rework.changed.every((net) => editor.canChange(net)) && (await edited(editor, rework, isProved));
  const {
    text,
    gates,
    changed,
    dead,
    note,
    base = task.text,
  }: Version = own || { ...rework, text: wholeNetlist(draft, rework, format) };
  if (!own && !(await isProved(text)))
    throw new SystemError("the repair is not equal to the golden design when it is read back, so it is not written");

  if (note) notes.push(note);
  if (!own && (draft.cells || draft.instances || task.text !== undefined))
    notes.push("The netlist is written anew, flat and in plain gates, since its own text could not be edited.");
  return {
    status,
    proved: true,
    sites: changed.map((net) => draft.gateNames[net] || draft.netNames[net]).map((name) => wires?.nameOf(name) ?? name),
    added: gates.length,
    removed: dead.filter((net) => draft.isGate[net]).length,
    notes,
    text: restored(text),
    change: own ? changeOf(restored(base as string), restored(text)) : gates.map((gate) => `+${benchGate(gate)}`),
  };
}
