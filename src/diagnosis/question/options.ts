import type { Circuit } from "../../circuit/circuit.js";
import { GateNames } from "../../circuit/gate-names.js";
import { overTime } from "../../circuit/memory.js";
import { withPins } from "../../circuit/pins.js";
import { withStatements } from "../../circuit/statements.js";
import { withInstances, withUnits } from "../../circuit/units.js";
import type { PaperEngine } from "../../circumscription/engines.js";
import { InputError } from "../../support/errors.js";
import { checkOptions, KIND } from "../../support/option-kinds.js";
import { DEFAULT_MODEL, FAULT_MODELS, type FaultModelName, faultModelNames } from "../fault-models/table.js";
import type { Goal } from "./goal.js";

export const ENGINE_NAMES = ["auto", "circ", "circ-reduct", "enum", "core"] as const;
export type EngineName = (typeof ENGINE_NAMES)[number];

export const SITES = ["gates", "pins", "instances", "statements"] as const;
export const DEFAULT_LIMIT = 1000;

export interface DiagnoseOptions {
  /** Every minimal diagnosis, smallest first, in place of every smallest one. */
  readonly all?: boolean;
  /** With `all`: as they are found. */
  readonly anyOrder?: boolean;
  /** One minimal diagnosis, of any size. */
  readonly first?: boolean;
  /** Leave out diagnoses with more gates. */
  readonly maxSize?: number;
  /** `any` (the default): a faulty gate may give anything. `stuck-at`: it holds one value, and is named as `G16/0`. */
  readonly faultModel?: FaultModelName;
  /**
   * `gates` (the default). `pins`: primary inputs and fan-out branches can fail too, as `G3` and `G16->G22`.
   * `instances`: the gates of each instance of a module are a unit, which fails as one. `statements`: those of Verilog
   * source, which is its default. For any other, give source's `sites` to `readCircuit` too.
   */
  readonly sites?: "gates" | "pins" | "instances" | "statements";
  /** For source: a block may also lack an assignment to a variable. */
  readonly missing?: boolean;
  /** The gates that fail as one, such as those of a package, under the name of their unit. */
  readonly units?: Readonly<Record<string, readonly string[]>>;

  /** A device's vectors are consecutive clock cycles, and the flip-flops carry their state from each to the next. */
  readonly sequential?: boolean;
  /** With `sequential`: their state in the first cycle. By default it is what the netlist says, or else unknown. */
  readonly initial?: 0 | 1 | "X";
  /** In place of devices: the design that the circuit is to equal for every input. Ports and registers go by name. */
  readonly golden?: Circuit;
  /** With `golden` and `sequential`: so many cycles from the start state are compared, and no registers. */
  readonly cycles?: number;
  /** Gates that are known to be good. */
  readonly healthy?: readonly string[];
  readonly engine?: EngineName;
  /** `embedded` (the default), `kissat`, `cadical`, `minisat`, or the path of a solver. */
  readonly solver?: string;
  /** The most groups for each device: 1000 by default, and 0 for no limit. */
  readonly limit?: number;
  /** Seconds for each device. */
  readonly timeout?: number;
  /** Worker threads for many devices. The default is 1, which is this thread. */
  readonly jobs?: number;
  readonly signal?: AbortSignal;
}

/** What the limit counts. Groups that multiply out to at most `flatUpTo` plain ones are given as those. */
export type Rows = { readonly unit: "diagnoses" } | { readonly unit: "groups"; readonly flatUpTo: number };

export const DIAGNOSIS_ROWS: Rows = { unit: "diagnoses" };
export const GROUP_ROWS: Rows = { unit: "groups", flatUpTo: 1000 };

/** @internal Checked options as plain data, which a worker thread can take. */
export interface Settings extends Pick<Goal, "mode" | "maxSize" | "limit"> {
  readonly engine: "auto" | PaperEngine;
  readonly solver?: string;
  readonly timeout?: number;
  readonly healthy: readonly number[];
  readonly faultModel: FaultModelName;
  readonly sites: "gates" | "pins" | "units" | "statements";
  readonly rows: Rows;
  /** Whether to look for an input or a pin that explains the device better, for those who put it into words. */
  readonly hints?: boolean;
  /** For tests. */
  readonly leastNetsToSlice?: number;
}

/** One table serves every call on devices, so that one object of options can too. */
const KINDS = {
  all: KIND.flag,
  anyOrder: KIND.flag,
  first: KIND.flag,
  maxSize: KIND.count,
  faultModel: KIND.oneOf(faultModelNames),
  sites: KIND.oneOf(() => SITES),
  units: KIND.lists,
  missing: KIND.flag,
  sequential: KIND.flag,
  initial: KIND.bit,
  golden: KIND.circuit,
  cycles: KIND.positive,
  healthy: KIND.texts,
  engine: KIND.oneOf(() => ENGINE_NAMES),
  solver: KIND.text,
  limit: KIND.count,
  timeout: KIND.seconds,
  jobs: KIND.positive,
  signal: KIND.signal,
  priors: KIND.rates,
  neighbours: KIND.pairs,
  layout: KIND.layout,
  isEager: KIND.flag,
  cleared: KIND.flag,
  probes: KIND.count,
  onProgress: KIND.callback,
};

export const checkDeviceOptions = (options: unknown): void => checkOptions(options, KINDS);

/** @internal The circuit that the searches work on under these options. Every call on devices starts here. */
export function circuitUnder(
  circuit: Circuit,
  options: Pick<DiagnoseOptions, "sites" | "units" | "missing" | "sequential" | "initial" | "golden">,
): Circuit {
  checkDeviceOptions(options);
  const { sites, units, sequential } = options;
  const initial = options.initial ?? undefined;
  if (initial !== undefined && !sequential && !circuit.design) throw new InputError("--initial goes with --sequential");
  const isMarked = circuit.design?.isMarked === true;
  if (sites && (sites === "statements") !== isMarked)
    throw new InputError(`${circuit.name} was not read for the sites "${sites}". Give readCircuit that option too`);
  if (isMarked ? units : options.missing)
    throw new InputError(
      isMarked
        ? "--units does not go with statements, which are the units"
        : "--missing is for the statements of Verilog source",
    );
  if (circuit.units && !isMarked) return circuit;
  // Against a golden design even source is compared register by register.
  const timed = options.golden && !sequential ? circuit : overTime(circuit, sequential, initial);
  if (isMarked) return withStatements(timed, options.missing === true);
  const sited = sites === "pins" ? withPins(timed) : sites === "instances" ? withInstances(timed) : timed;
  if (!units) return sited;
  const place = { file: "--units" };
  return withUnits(
    sited,
    Object.entries(units).flatMap(([unit, gates]) => gates.map((gate) => ({ unit, gate, place }))),
  );
}

function modeOf({ all, anyOrder, first }: DiagnoseOptions, engine: EngineName): Goal["mode"] {
  if (first && all) throw new InputError("--first and --all exclude each other: choose one");
  if (first && engine === "enum")
    throw new InputError("--engine enum lists every diagnosis: for one, use --engine circ");
  if (anyOrder && !all && engine !== "enum") throw new InputError("--any-order goes with --all");
  if (engine === "auto" || engine === "core") {
    if (all) return anyOrder ? "any-order" : "all";
    return first ? "first" : "smallest";
  }
  return all || engine === "enum" ? "any-order" : "first";
}

/** @internal */
export function settingsFor(circuit: Circuit, options: DiagnoseOptions, rows: Rows): Settings {
  checkDeviceOptions(options);
  const engine = options.engine ?? "auto";
  const faultModel = options.faultModel ?? DEFAULT_MODEL;
  if (circuit.units && FAULT_MODELS[faultModel].fixed)
    throw new InputError(
      `a faulty unit may give anything, so ${circuit.design ? "statements" : "units"} do not go with the ${faultModel} fault model${circuit.design ? ". --sites gates does" : ""}`,
    );
  const names = options.healthy && new GateNames(circuit);
  return {
    mode: modeOf(options, engine),
    engine: engine === "enum" ? "circ" : engine,
    maxSize: options.maxSize ?? Infinity,
    limit: (options.limit ?? DEFAULT_LIMIT) || Infinity,
    solver: options.solver ?? undefined,
    timeout: options.timeout ?? undefined,
    healthy: names ? (options.healthy ?? []).flatMap((name) => names.gates(name, { file: "--healthy" })) : [],
    faultModel,
    sites: circuit.design?.isMarked ? "statements" : circuit.units ? "units" : circuit.pins ? "pins" : "gates",
    rows,
  };
}
