import type { Circuit } from "../circuit/circuit.js";
import type { Status } from "../support/watch.js";
import type { Device, Dropped } from "../tester/device.js";
import { diagnosesOf, type Group, renamed } from "./answer/group.js";
import { isUntested } from "./answer/outcome.js";
import { modelOf } from "./fault-models/table.js";
import { circuitUnder, type DiagnoseOptions, GROUP_ROWS, settingsFor } from "./question/options.js";
import { finishedRuns } from "./schedule.js";

export interface DiagnosisResult {
  readonly device: string;
  /** Anything but `complete` means that `groups` is cut short. */
  readonly status: Status;
  /** The smallest size, once proved. */
  readonly size: number | null;
  /** The exact total, if known. */
  readonly count: bigint | null;
  /** No diagnosis has fewer gates. */
  readonly lowerBound: number;
  /** After a stop that left no groups: the smallest minimal diagnosis that was met, if any. */
  readonly best: readonly string[] | null;
  readonly seconds: number;
  /** The measured nets that differ from the healthy circuit. */
  readonly wrong: readonly string[];
  /** Only inputs were measured, so the empty diagnosis is no sign of health. */
  readonly untested: boolean;
  /** How many outputs have a value on no vector. */
  readonly unmeasured: number;
  /** Evidence that was left out, if any was. An empty diagnosis is then no proof of health. */
  readonly dropped?: readonly Dropped[];
  /** If no diagnosis fits a fixed fault model: the single faults that come closest, with vectors numbered from 1. */
  readonly nearest: readonly { readonly fault: string; readonly explains: number[]; readonly misses: number[] }[];
  readonly groups: readonly Group<string>[];
  /** The diagnoses of `groups`, one at a time. There may be billions. */
  diagnoses(): Generator<string[]>;
}

/** Diagnoses each device in turn. An aborted signal or a time-out gives a result with that status, not an error. */
export async function* diagnose(
  netlist: Circuit,
  devices: Iterable<Device>,
  options: DiagnoseOptions = {},
): AsyncGenerator<DiagnosisResult> {
  const circuit = circuitUnder(netlist, options);
  const settings = settingsFor(circuit, options, GROUP_ROWS);
  const names = modelOf(settings).names(circuit);
  const nameOf = (gate: number): string => names[gate];
  for await (const run of finishedRuns(circuit, devices, settings, options)) {
    const { groups } = run;
    const { device, status, size, count, lowerBound, best, wrong, nearest = [] } = run.outcome;
    yield {
      device,
      status,
      size,
      count,
      lowerBound,
      best: best?.map(nameOf) ?? null,
      seconds: run.watch.seconds,
      wrong: wrong.map(([net]) => circuit.netNames[net]),
      untested: isUntested(run.outcome),
      unmeasured: run.outcome.unmeasured,
      ...(run.outcome.dropped && { dropped: run.outcome.dropped }),
      nearest: nearest.map((match) => ({ ...match, fault: nameOf(match.fault) })),
      groups: groups.map((group) => renamed(group, nameOf)),
      *diagnoses() {
        for (const group of groups) for (const gates of diagnosesOf(group)) yield gates.map(nameOf);
      },
    };
  }
}
