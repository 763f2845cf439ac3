import type { Circuit } from "../circuit/circuit.js";
import { GateNames } from "../circuit/gate-names.js";
import { withPins } from "../circuit/pins.js";
import { gatesIn } from "../circuit/units.js";
import { Proposer } from "../diagnosis/by-solver/proposer.js";
import {
  FAULT_MODELS,
  type FaultModelName,
  faultModelNames,
  isFaultName,
  modelOf,
} from "../diagnosis/fault-models/table.js";
import { devicesUnder } from "../diagnosis/golden/device.js";
import { vectorsDeciding } from "../diagnosis/golden/search.js";
import { openProblem } from "../diagnosis/problem-of.js";
import { circuitUnder, DIAGNOSIS_ROWS, type Settings, settingsFor } from "../diagnosis/question/options.js";
import { openContext } from "../sat/backend.js";
import { ascending, range } from "../support/collections.js";
import { InputError } from "../support/errors.js";
import { KIND } from "../support/option-kinds.js";
import { stopReason, Watch } from "../support/watch.js";
import { plural, quoted } from "../support/words.js";
import type { Device } from "../tester/device.js";
import { droppedLines } from "../text/dropped.js";
import { analystFor } from "./analyst.js";
import type { Explanation } from "./explanation.js";
import type { AnalysisOptions } from "./options.js";

export type ExplainOptions = Pick<
  AnalysisOptions,
  | "faultModel"
  | "sites"
  | "units"
  | "missing"
  | "sequential"
  | "initial"
  | "golden"
  | "cycles"
  | "healthy"
  | "solver"
  | "timeout"
  | "signal"
> & {
  /** @internal */
  readonly onProgress?: (index: number) => void;
  /** The most vectors to give values for: 1000 by default, and 0 for no limit. */
  readonly limit?: number;
};

type Draft = { -readonly [Key in keyof Explanation]: Explanation[Key] };

function membersOf(circuit: Circuit, given: readonly string[], settings: Settings): number[] {
  const model = modelOf(settings);
  const names = new GateNames(circuit);
  const place = { file: "--diagnosis" };
  const members = [...new Set(given)].map((name) => {
    const parsed = model.parse(name);
    if (!parsed) {
      const forms = model.behaviours.map(({ suffix }) => quoted(name + suffix)).join(" or ");
      throw new InputError(`under the ${settings.faultModel} model, write ${forms}`, place);
    }
    const gate = names.suspect(parsed.gate, place);
    if (gatesIn(circuit, gate).every((own) => settings.healthy.includes(own)))
      throw new InputError(`${quoted(name)} is among the --healthy gates`, place);
    return model.member(gate, parsed.way);
  });
  if (new Set(model.gatesOf(members)).size < members.length) throw new InputError("a gate comes twice", place);
  return members.sort(ascending);
}

/** The fixed model whose suffix a name has, if that name is no gate's own. */
function impliedModel(circuit: Circuit, diagnosis: readonly string[]): FaultModelName | undefined {
  const names = new GateNames(circuit);
  const others = diagnosis.filter((name) => names.find(name) === undefined);
  return faultModelNames().find(
    (key) => FAULT_MODELS[key].fixed && others.some((name) => FAULT_MODELS[key].parse(name)),
  );
}

/** With pins, if a name is that of a branch. */
function impliedSites(circuit: Circuit, diagnosis: readonly string[]): Circuit {
  const names = new GateNames(circuit);
  return diagnosis.some((name) => name.includes("->") && !isFaultName(names, name)) ? withPins(circuit) : circuit;
}

async function fill(
  draft: Draft,
  circuit: Circuit,
  given: Device,
  members: number[],
  settings: Settings,
  watch: Watch,
): Promise<void> {
  const [{ limit }, model, analyst] = [settings, modelOf(settings), analystFor(circuit)];
  const question = given.golden && {
    circuit,
    name: given.name,
    golden: given.golden,
    model,
    healthy: settings.healthy,
  };
  const device = question ? await vectorsDeciding(members, question, await openContext(settings.solver, watch)) : given;
  if (given.golden?.cycles)
    draft.notes = [...draft.notes, `That is no proof beyond ${plural(given.golden.cycles, "cycle")}.`];
  let problem = await openProblem(circuit, device, settings, watch, { watched: circuit.outputs });
  // A device that passes needs no fault, but may well refute one.
  if (model.fixed && problem.rows.length === 0)
    problem = await openProblem(circuit, device, settings, watch, { rows: range(0, device.vectors) });
  using evidence = problem.evidence();
  const row = await evidence.refute(members);
  draft.diagnosis = row === undefined;
  if (row !== undefined) {
    draft.minimal = false;
    const nets = await analyst.refutingNets(problem, members, row);
    draft.refutation = { vector: problem.numberOf(row), outputs: nets.map((net) => circuit.netNames[net]) };
    return;
  }
  using subsets = await Proposer.create(problem, members);
  const names = model.names(circuit);
  draft.smaller = (await subsets.smallest(members.length - 1))?.map((member) => names[member]) ?? null;
  draft.minimal = draft.smaller === null;
  if (!(await analyst.findRoles(problem, members, draft.gates, limit))) return;
  const note = `The verdict is exact, but values and outputs cover the first ${plural(limit, "vector")} only. Use --limit 0 for all.`;
  Object.assign(draft, { status: "limit", exact: false, notes: [note, ...draft.notes] });
}

/** Is this set of gates a diagnosis, is it minimal, and what must each gate have done? `G16/0` implies stuck-at, and `G16->G22` pins. */
export async function* explain(
  netlist: Circuit,
  devices: Iterable<Device>,
  diagnosis: readonly string[],
  options: ExplainOptions = {},
): AsyncGenerator<Explanation> {
  const chosen = circuitUnder(netlist, options);
  KIND.texts("the diagnosis", diagnosis);
  const circuit = options.sites || chosen.units ? chosen : impliedSites(chosen, diagnosis);
  const faultModel = options.faultModel ?? impliedModel(circuit, diagnosis);
  const settings = settingsFor(circuit, { ...options, faultModel }, DIAGNOSIS_ROWS);
  const members = membersOf(circuit, diagnosis, settings);
  for (const [index, device] of devicesUnder(circuit, devices, options).entries()) {
    const draft: Draft = {
      device: device.name,
      status: "complete",
      exact: true,
      notes: droppedLines(device.dropped),
      ...(device.dropped && { dropped: device.dropped }),
      diagnosis: null,
      minimal: null,
      smaller: null,
      gates: [],
      refutation: null,
    };
    const onPause = (): void => options.onProgress?.(index);
    const watch = new Watch({ timeout: settings.timeout, signal: options.signal, onPause });
    try {
      watch.check();
      await fill(draft, circuit, device, members, settings, watch);
    } catch (error) {
      const notes = ["The answer is partial: it was stopped.", ...droppedLines(device.dropped)];
      Object.assign(draft, { status: stopReason(error), exact: false, notes });
    }
    yield draft;
  }
}
