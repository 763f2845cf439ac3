import { type Circuit, inputPorts } from "../circuit/circuit.js";
import { openProblem } from "../diagnosis/problem-of.js";
import { range } from "../support/collections.js";
import { InputError } from "../support/errors.js";
import { stopReason, Watch } from "../support/watch.js";
import { formatNumber } from "../support/words.js";
import type { Device } from "../tester/device.js";
import type { Advice } from "./advice.js";
import { analystFor } from "./analyst.js";
import { summaryOf } from "./basis.js";
import type { AnalysisOptions, AnalysisResult } from "./options.js";
import { candidatesOf } from "./probability.js";
import { type Survey, surveys } from "./survey.js";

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
  /** The same for a trace: the inputs of each row of a new run. */
  readonly sequence?: readonly Readonly<Record<string, number>>[];
  /** How many different responses they give to it. */
  readonly responses: number | null;
  /** True if it is proved that no inputs tell the candidates apart. */
  readonly indistinguishable: boolean;
}

export interface NextOptions extends AnalysisOptions {
  /** The most probes to give: 10 by default, and 0 for all. */
  readonly probes?: number;
}

const MOST_CANDIDATES = 4096;
/** After a time-out in the search, what was found still gets this long. */
const LAST_CHANCE_SECONDS = 0.3;

const rowsOf = ({ netNames }: Circuit, { nets, values, vectors }: Device): Record<string, number>[] =>
  range(0, vectors).map((row) =>
    Object.fromEntries(Array.from(nets, (net, i) => [netNames[net], values[row * nets.length + i]])),
  );

/** @internal */
export async function advise(survey: Survey, most: number, signal: AbortSignal | undefined): Promise<NextResult> {
  const { circuit, device, settings, groups, weigh } = survey;
  const { candidates, whole } = candidatesOf(groups, weigh, MOST_CANDIDATES);
  let { status, notes, ...summary } = summaryOf(survey);
  const advice: Advice = { probes: new Map(), notes: [...notes], isExact: true };
  if (!whole)
    advice.notes.push(
      `There are too many diagnoses to weigh each, so this rests on ${formatNumber(MOST_CANDIDATES)} drawn by their probability.`,
    );
  const watch = status === "timeout" ? new Watch({ timeout: LAST_CHANCE_SECONDS, signal }) : survey.watch;
  try {
    if (candidates.length > 1) {
      const problem = await openProblem(circuit, device, settings, watch, { watched: circuit.outputs });
      await analystFor(circuit).advise(problem, candidates, advice);
    }
  } catch (error) {
    status = stopReason(error);
    advice.notes.push("The advice is partial: it was stopped.");
  }
  const { probes, distinction, sequence } = advice;
  const allWeighed = status === "complete" && whole;
  const rounded = (bits: number): number => Number(bits.toPrecision(10));
  const ranked = [...probes.values()].sort((a, b) => rounded(b.bits) - rounded(a.bits) || a.net - b.net).slice(0, most);
  return {
    device: summary.device,
    status,
    exact: allWeighed && advice.isExact,
    notes: advice.notes,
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
    ...(sequence && { sequence: rowsOf(circuit, sequence.device) }),
    responses: (distinction ?? sequence)?.responses ?? null,
    indistinguishable: allWeighed && distinction === null,
  };
}

/** What to measure next. */
export async function* nextMeasurements(
  circuit: Circuit,
  devices: Iterable<Device>,
  options: NextOptions = {},
): AsyncGenerator<NextResult> {
  if (options.golden) throw new InputError("against a golden design there is nothing to measure");
  const most = (options.probes ?? 10) || Infinity;
  for await (const survey of surveys(circuit, devices, options)) yield await advise(survey, most, options.signal);
}
