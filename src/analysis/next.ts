import type { Circuit } from "../circuit/circuit.js";
import { inputPorts } from "../circuit/circuit.js";
import { isSequential } from "../circuit/memory.js";
import { stopReason, Watch } from "../support/watch.js";
import { formatNumber } from "../support/words.js";
import type { Device } from "../tester/device.js";
import { summaryOf } from "./basis.js";
import type { AnalysisOptions, AnalysisResult } from "./options.js";
import { candidatesOf } from "./probability.js";
import { problemOf, type Survey, surveys, traceProblemOf } from "./survey.js";
import { findTraceProbes } from "./traces/probes.js";
import { type Distinction, distinguish } from "./vectors/distinguish.js";
import { findProbes, type NetProbe } from "./vectors/probes.js";

export interface Probe {
  readonly net: string;
  /** The expected information. */
  readonly bits: number;
  /** The vector to measure it on, from 1. */
  readonly vector: number;
  /** For the readings 0 and 1: how likely each is, and how many candidates it would leave. */
  readonly outcomes: readonly { readonly value: 0 | 1; readonly probability: number; readonly leaves: number }[];
}

export interface NextResult extends AnalysisResult {
  /** How many diagnoses were weighed. */
  readonly candidates: number;
  /** The most telling first. Nets that tell nothing are left out. */
  readonly probes: readonly Probe[];
  /** Under a fixed fault model: inputs on which the candidates do not all give the same outputs. */
  readonly vector: Readonly<Record<string, number>> | null;
  /** How many different responses they give to it. */
  readonly responses: number | null;
  /** True if it is proved that no input vector tells the candidates apart. */
  readonly indistinguishable: boolean;
}

export interface NextOptions extends AnalysisOptions {
  /** The most probes to give: 10 by default, and 0 for all. */
  readonly probes?: number;
}

const MOST_CANDIDATES = 4096;
/** After a time-out in the search, what was found still gets this long. */
const LAST_CHANCE_SECONDS = 0.3;

async function advise(survey: Survey, most: number, signal: AbortSignal | undefined): Promise<NextResult> {
  const { circuit, device, settings, model, groups, weigh } = survey;
  const { candidates, whole } = candidatesOf(groups, weigh, MOST_CANDIDATES);
  let { status, notes, ...summary } = summaryOf(survey);
  if (!whole)
    notes = [
      ...notes,
      `There are too many diagnoses to weigh each, so this rests on ${formatNumber(MOST_CANDIDATES)} drawn by their probability.`,
    ];
  // A vector that rests on a value which the netlist leaves unknown cannot be applied.
  const isDrivable = model.fixed && inputPorts(circuit).length === circuit.inputCount && !circuit.memory;
  const probes = new Map<number, NetProbe>();
  let distinction: Distinction | undefined;
  let everyVector = true;
  const watch = status === "timeout" ? new Watch({ timeout: LAST_CHANCE_SECONDS, signal }) : survey.watch;
  try {
    if (candidates.length > 1 && isSequential(circuit)) {
      everyVector = await findTraceProbes(await traceProblemOf(circuit, device, settings, watch), candidates, probes);
      if (model.fixed) notes = [...notes, "A sequence of inputs that tells the candidates apart is not looked for."];
    } else if (candidates.length > 1) {
      const problem = await problemOf(circuit, device, settings, watch);
      everyVector = await findProbes(problem, candidates, probes);
      if (isDrivable) distinction = await distinguish(problem, candidates);
    }
  } catch (error) {
    status = stopReason(error);
    notes = [...notes, "The advice is partial: it was stopped."];
  }
  if (!everyVector && circuit.memory)
    notes = [...notes, "The figures are estimates: some cycles were passed over, or some values are unknown in them."];
  else if (!everyVector)
    notes = [...notes, "Some vectors were not considered: there are too many, or too many unknown values on them."];
  const allWeighed = status === "complete" && whole;
  const rounded = (bits: number): number => Number(bits.toPrecision(10));
  const ranked = [...probes.values()].sort((a, b) => rounded(b.bits) - rounded(a.bits) || a.net - b.net).slice(0, most);
  return {
    device: summary.device,
    status,
    exact: allWeighed && everyVector,
    notes,
    candidates: candidates.length,
    probes: ranked.map(({ net, bits, row, outcomes }) => ({
      net: circuit.netNames[net],
      bits: rounded(bits),
      vector: row + 1,
      outcomes,
    })),
    vector: distinction
      ? Object.fromEntries(inputPorts(circuit).map((net) => [circuit.netNames[net], distinction.inputs[net]]))
      : null,
    responses: distinction?.responses ?? null,
    indistinguishable: isDrivable && allWeighed && candidates.length > 1 && !distinction,
  };
}

/** What to measure next. */
export async function* nextMeasurements(
  circuit: Circuit,
  devices: Iterable<Device>,
  options: NextOptions = {},
): AsyncGenerator<NextResult> {
  const most = (options.probes ?? 10) || Infinity;
  for await (const survey of surveys(circuit, devices, options)) yield await advise(survey, most, options.signal);
}
