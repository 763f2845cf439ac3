/** From a netlist to its test: patterns for every stuck-at fault that has one, and a proof for each other. */

import type { Circuit } from "../circuit/circuit.js";
import { checkStilNames, stilText } from "../formats/patterns/stil/write.js";
import { checkTestbench, testbenchText } from "../formats/patterns/testbench.js";
import { patternCsv } from "../formats/patterns/write.js";
import { openContext } from "../sat/backend.js";
import { InputError } from "../support/errors.js";
import { checkOptions, KIND } from "../support/option-kinds.js";
import { Random } from "../support/random.js";
import { type Status, stopReason, Watch } from "../support/watch.js";
import { plural } from "../support/words.js";
import { type Coverage, coverageOf, namesOf } from "./coverage.js";
import { scanned } from "./grade.js";
import { TestMaker } from "./maker.js";
import { directPlan } from "./plan.js";
import { findScan, type ScanDesign } from "./scan/design.js";
import { scanPlan } from "./scan/plan.js";
import { Verdicts } from "./verdicts.js";

export interface PatternsOptions {
  /** `csv` (the default) sets every input and flip-flop directly. `stil` goes through the netlist's scan chains. */
  readonly format?: "csv" | "stil";
  /** Add patterns until every two faults give different fail logs, or are proved equivalent. */
  readonly distinguish?: boolean;
  /** Inputs with the levels at which the chains shift, where the netlist leaves that in doubt. */
  readonly scanEnable?: Readonly<Record<string, 0 | 1>>;
  /** Also make a Verilog test bench. */
  readonly testbench?: boolean;
  /** Those that the source was read with, for the test bench to set. */
  readonly parameter?: Readonly<Record<string, string | number>>;
  readonly seed?: number;
  readonly solver?: string;
  /** In seconds. */
  readonly timeout?: number;
  readonly signal?: AbortSignal;
  readonly onWarning?: (message: string) => void;
  /** @internal Told now and then how far the work is. */
  readonly onProgress?: (words: () => string) => void;
}

export interface ScanSummary {
  readonly chains: { readonly input: string; readonly output: string; readonly cells: number }[];
  readonly clocks: string[];
  /** By name, their levels while the chains shift. */
  readonly enables: Record<string, number>;
  readonly resets: Record<string, number>;
}

export interface PatternsResult extends Coverage {
  /** After a stop, the patterns are those found by then. */
  readonly status: Status;
  /** Proved so. */
  readonly untestable: string[];
  /** Neither detected nor untestable. */
  readonly aborted: string[];
  /** For STIL. */
  readonly scan?: ScanSummary;
  /** The file of patterns, and that of the test bench, in pieces. */
  readonly text: Iterable<string>;
  readonly testbench?: Iterable<string>;
}

const KINDS = {
  format: KIND.oneOf(() => ["csv", "stil"]),
  distinguish: KIND.flag,
  scanEnable: KIND.rates,
  testbench: KIND.flag,
  parameter: KIND.values,
  seed: KIND.count,
  solver: KIND.text,
  timeout: KIND.seconds,
  signal: KIND.signal,
  onWarning: KIND.callback,
  onProgress: KIND.callback,
};

function summaryOf({ netNames }: Circuit, { chains, clocks, enables, resets, levels }: ScanDesign): ScanSummary {
  const named = (nets: readonly number[]): Record<string, number> =>
    Object.fromEntries(nets.map((net) => [netNames[net], levels.get(net) as number]));
  return {
    chains: chains.map(({ input, output, cells }) => ({
      input: netNames[input],
      output: netNames[output],
      cells: cells.length,
    })),
    clocks: clocks.map((net) => netNames[net]),
    enables: named(enables),
    resets: named(resets.map(({ input }) => input)),
  };
}

/** Makes a small set of patterns that detects every stuck-at fault that can be detected. */
export async function patterns(netlist: Circuit, options: PatternsOptions = {}): Promise<PatternsResult> {
  checkOptions(options, KINDS);
  const circuit = scanned(netlist);
  const { format, scanEnable, timeout, signal, onWarning, onProgress } = options;
  if (format !== "stil" && scanEnable && Object.keys(scanEnable).length > 0)
    throw new InputError("--scan-enable goes with STIL");
  const design = format === "stil" ? findScan(circuit, scanEnable ?? {}, onWarning ?? (() => {})) : undefined;
  if (design) checkStilNames(circuit);
  if (options.testbench) checkTestbench(circuit, design !== undefined);
  const plan = design ? scanPlan(circuit, design) : directPlan(circuit);
  const onPause = (): void => onProgress?.(() => `${plural(maker.count, "pattern")}, ${maker.progress()}`);
  const context = await openContext(options.solver, new Watch({ timeout, signal, onPause }));
  const { simulator, faults } = plan.grader;
  using verdicts = new Verdicts(simulator, plan.modes, context);
  const maker = new TestMaker(plan, {
    simulator,
    verdicts,
    random: new Random(options.seed ?? 1, "patterns"),
    watch: context.watch,
  });
  let status: Status = "complete";
  try {
    await maker.run(context, options.distinguish === true);
  } catch (error) {
    status = stopReason(error);
  }
  // What is said of the patterns must be exact after a stop too.
  const { logs, table } = await maker.grade({ ...context, watch: new Watch({ onPause }) });
  return {
    status,
    ...coverageOf(faults, logs, maker.count),
    untestable: namesOf(faults, (fault) => maker.untestable[fault] === 1),
    aborted: namesOf(faults, (fault) => !maker.untestable[fault] && !logs.detected[fault]),
    ...(design && { scan: summaryOf(circuit, design) }),
    text: { [Symbol.iterator]: () => (design ? stilText(table) : patternCsv(table)) },
    ...(options.testbench && { testbench: { [Symbol.iterator]: () => testbenchText(table, options.parameter) } }),
  };
}
