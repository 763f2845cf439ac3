import { type Circuit, isScanNotice } from "../circuit/circuit.js";
import { GateNames } from "../circuit/gate-names.js";
import type { Initial } from "../circuit/memory.js";
import {
  DEFAULT_MODEL,
  FAULT_MODELS,
  type FaultModelName,
  faultModelNames,
  isFaultName,
} from "../diagnosis/fault-models/table.js";
import { circuitUnder, type DiagnoseOptions, type EngineName, SITES } from "../diagnosis/question/options.js";
import { type ReadCircuitOptions, readCircuit } from "../files/circuits.js";
import { readDevices, readVectors } from "../files/devices.js";
import { readSource } from "../files/read.js";
import { splitNames } from "../formats/name-lists.js";
import { observedDevices } from "../formats/observations/read.js";
import { endingOf, stemOf } from "../formats/source.js";
import { textOf } from "../formats/text.js";
import { readUnits } from "../formats/units.js";
import { InputError } from "../support/errors.js";
import { listed, printable, quoted } from "../support/words.js";
import type { Device } from "../tester/device.js";
import { observationWarnings } from "../text/observation-warnings.js";
import type { Arguments } from "./arguments.js";
import { choice, flag, type OptionSpecs, positive, text } from "./spec.js";
import { notify, warn } from "./terminal.js";

export const CIRCUIT: OptionSpecs = {
  "mux-order": text("The arguments of a .bench MUX: s,d0,d1 or s,d1,d0 or d0,d1,s"),
  top: text("The Verilog module or BLIF model to read"),
  library: { ...text("A Liberty or Verilog file that defines cells or modules; repeat it for more"), repeats: true },
  define: { ...text("For Verilog source: a macro, as NAME or NAME=VALUE; repeat it for more"), repeats: true },
  parameter: {
    ...text("For Verilog source: a parameter of the top module, as NAME=VALUE; repeat it for more"),
    repeats: true,
  },
};

export const SOURCE_SITES: OptionSpecs = {
  sites: choice(
    "For Verilog: statements reads even a netlist as source, and gates synthesises source",
    "gates",
    "statements",
  ),
};

export const CYCLES: OptionSpecs = {
  sequential: flag(
    "The rows are consecutive cycles, or with several clocks moments, and flip-flops and latches keep their state",
  ),
  initial: choice("With --sequential: their first state (default: as the netlist says, or else X)", "0", "1", "X", "x"),
};

export const VECTORS: OptionSpecs = {
  observe: { ...text("A vector without a file, as 1=0,2=1,22=0; repeat it for more"), repeats: true },
  ...CYCLES,
  clock: text(
    "For a VCD file: the signal just before whose edges it is sampled. With a gated clock: the input that is the clock",
  ),
  "at-edge": choice(
    "For a VCD file: the value that flip-flops take of an input that changes at the edge (default: the one that fits)",
    "old",
    "new",
  ),
  scope: text("For a VCD file: the scope that is the circuit (default: the one with most of its ports)"),
  ...CIRCUIT,
};

export const OBSERVATIONS: OptionSpecs = {
  patterns: text(
    "STIL or other vectors that the tester applied; the observations are then fail logs, or folders of them",
  ),
  "fail-limit": positive("With --patterns: the tester stopped logging at this many failures"),
  each: flag("Every row is a device of its own"),
  ...VECTORS,
};

export const GOLDEN: OptionSpecs = {
  golden: text("In place of observations: a correct design, which the circuit is to equal for every input"),
  cycles: positive("With --golden and --sequential: compare so many cycles from the start state, and no registers"),
};

export const FAULT_KINDS: OptionSpecs = {
  "fault-model": choice(
    faultModelNames()
      .map((name) => `${name}${name === DEFAULT_MODEL ? " (default)" : ""}: ${FAULT_MODELS[name].summary}`)
      .join("; "),
    ...faultModelNames(),
  ),
  sites: choice("gates (default), or pins: primary inputs and fan-out branches can fail too", "gates", "pins"),
};

export const FAULTS: OptionSpecs = {
  ...FAULT_KINDS,
  sites: choice(
    "gates (default); pins: inputs and fan-out branches can fail too; instances: each instance of a module fails as one; statements: those of Verilog source (its default)",
    ...SITES,
  ),
  units: text("A CSV of unit,gate: the gates that fail as one, such as those of a package"),
  missing: flag("For Verilog source: a block may also lack an assignment"),
  healthy: text("Gates or units that are known to be good: names, or @file"),
};

const assignedIn = (args: Arguments, option: string, byDefault: string): Record<string, string> =>
  Object.fromEntries(
    args.texts(option).map((pair) => [pair.replace(/=.*/s, ""), /=(.*)/s.exec(pair)?.[1] ?? byDefault]),
  );

export const readingOf = (args: Arguments): ReadCircuitOptions => ({
  muxOrder: args.text("mux-order"),
  top: args.text("top"),
  library: args.texts("library"),
  define: assignedIn(args, "define", "1"),
  parameter: assignedIn(args, "parameter", ""),
  sites: args.text("sites"),
  timeout: args.number("timeout"),
});

/** It shares the flags of the draft, as far as they can mean anything to it. */
async function readGolden(args: Arguments, path: string): Promise<Circuit> {
  const { sites: _, ...shared } = readingOf(args);
  const { muxOrder, library, timeout } = shared;
  const read = (options: ReadCircuitOptions): Promise<Circuit> => readCircuit(path, options);
  const circuit = await read(shared).catch((error) => {
    if (!(error instanceof InputError) || !["top", "define", "parameter"].some((option) => args.has(option)))
      throw error;
    return read({ muxOrder, library, timeout }).catch(() => Promise.reject(error));
  });
  for (const warning of circuit.warnings) if (!isScanNotice(warning)) warn(warning);
  return circuit;
}

const goldens = new WeakMap<Arguments, Promise<Circuit>>();

function goldenOf(args: Arguments): Promise<Circuit> | undefined {
  const path = args.text("golden");
  if (path !== undefined && !goldens.has(args)) goldens.set(args, readGolden(args, path));
  return goldens.get(args);
}

export async function readOperandCircuit(args: Arguments, reading = readingOf(args)): Promise<Circuit> {
  const [path] = args.operands;
  try {
    return await readCircuit(path, reading);
  } catch (error) {
    if (!(error instanceof InputError && ["csv", "tsv", "scn", "json", "jsonl"].includes(endingOf(path)))) throw error;
    // JSON that is refused past its first line is Yosys's.
    if (error.file !== path || (endingOf(path) === "json" && (error.line ?? 1) > 1)) throw error;
    throw new InputError(`${error.reason}. The circuit comes first, and the observations after it`, error);
  }
}

/** The first operand as gates even if it is source, with its warnings printed. `keepsState` makes the cut of its flip-flops no news. */
export async function readGates(args: Arguments, keepsState: boolean): Promise<Circuit> {
  const circuit = await readOperandCircuit(args, { ...readingOf(args), sites: "gates" });
  for (const warning of circuit.warnings) if (!((keepsState || circuit.design) && isScanNotice(warning))) warn(warning);
  return circuit;
}

export function initialOf(args: Arguments): Initial | undefined {
  const initial = args.text("initial")?.toUpperCase();
  return initial === undefined || initial === "X" ? initial : (Number(initial) as 0 | 1);
}

/** The first operand, with its warnings printed. */
export async function loadCircuit(args: Arguments): Promise<Circuit> {
  const netlist = await readOperandCircuit(args);

  const circuit = circuitUnder(netlist, {
    sites: args.text<(typeof SITES)[number]>("sites"),
    missing: args.flag("missing"),
    sequential: args.flag("sequential"),
    initial: initialOf(args),
    golden: await goldenOf(args),
  });
  // Scan patterns name the flip-flops themselves, so how they are cut is no news.
  for (const warning of circuit.warnings)
    if (!((args.has("patterns") || args.has("golden")) && isScanNotice(warning))) warn(warning);
  const units = args.text("units");
  if (units !== undefined && circuit.design?.isMarked)
    throw new InputError("--units does not go with statements, which are the units");
  return units === undefined ? circuit : readUnits(circuit, await readSource(units), warn);
}

/** What a command makes of its devices. */
export type Use = "logic" | "chains too" | "vectors";

async function readOperandDevices(args: Arguments, circuit: Circuit, use: Use): Promise<Device[]> {
  const [paths, patterns, failLimit] = [args.operands.slice(1), args.text("patterns"), args.number("fail-limit")];
  const onUnreadable = (file: string, { message }: InputError): void => {
    notify(message.startsWith(file) ? message : `${file}: ${message}`);
    args.unreadable.push({ device: stemOf(file), file, cause: message });
  };
  if (patterns === undefined) {
    if (failLimit) throw new InputError("--fail-limit goes with --patterns");
    const [each, clock, scope] = [args.flag("each"), args.text("clock"), args.text("scope")];
    if (each && circuit.memory)
      throw new InputError("--each does not go with --sequential, where the rows belong together");
    return readVectors(
      circuit,
      paths,
      { each, clock, scope, atEdge: args.text("at-edge"), onWarning: warn, onUnreadable },
      use === "vectors",
    );
  }
  const stray = ["each", "observe", "sequential", "clock", "at-edge", "scope"].find((option) => args.has(option));
  if (stray) throw new InputError(`--${stray} does not go with --patterns, where each fail log is one device`);
  return readDevices(circuit, paths, { patterns, failLimit, onWarning: warn, onUnreadable });
}

/** The other operands, and `--observe`. */
export async function loadDevices(args: Arguments, circuit: Circuit, use: Use = "logic"): Promise<Device[]> {
  const [paths, observed, each] = [args.operands.slice(1), args.texts("observe"), args.flag("each")];
  if (paths.length + observed.length === 0 && args.has("golden")) return [];
  if (paths.length + observed.length === 0)
    throw new InputError(
      args.has("patterns")
        ? "the fail logs are missing: give files, or a folder"
        : "the observations are missing: give a file, or --observe NET=VALUE,…",
    );
  const read = await readOperandDevices(args, circuit, use);
  const devices = observed.length > 0 ? [...read, ...observedDevices(circuit, observed, each, read.length + 1)] : read;
  if (devices.length === 0) throw new InputError("none of the files could be read");
  for (const warning of observationWarnings(circuit, devices, use === "logic")) warn(warning);
  return devices;
}

/** The only device, or the one that `--device` names. */
export function oneDevice(args: Arguments, devices: readonly Device[]): Device {
  const wanted = args.text("device");
  const device =
    wanted === undefined && devices.length === 1 ? devices[0] : devices.find(({ name }) => name === wanted);
  if (device) return device;
  const names = listed(devices.map(({ name }) => printable(name)));
  if (wanted !== undefined) throw new InputError(`there is no device ${quoted(wanted)}. The devices are ${names}`);
  throw new InputError(`the observations hold ${devices.length} devices (${names}). Choose one with --device NAME`);
}

/** All the devices, or the one that `--device` names. */
export async function loadChosenDevices(args: Arguments, circuit: Circuit, use?: Use): Promise<Device[]> {
  const all = await loadDevices(args, circuit, use);
  return args.has("device") ? [oneDevice(args, all)] : all;
}

/** Gates or faults, as a list or as `@FILE`. */
export async function nameList(text: string, circuit: Circuit): Promise<string[]> {
  const gates = new GateNames(circuit);
  const isKnown = (name: string): boolean => isFaultName(gates, name);
  if (!text.startsWith("@") || isKnown(text)) return splitNames(text, isKnown);
  return splitNames(textOf(await readSource(text.slice(1))), isKnown, true);
}

export async function diagnoseOptions(args: Arguments, circuit: Circuit): Promise<DiagnoseOptions> {
  const healthy = args.text("healthy");
  return {
    all: args.flag("all"),
    anyOrder: args.flag("any-order"),
    first: args.flag("first"),
    maxSize: args.number("max-size"),
    faultModel: args.text<FaultModelName>("fault-model"),
    sites: args.text<(typeof SITES)[number]>("sites"),
    missing: args.flag("missing"),
    healthy: healthy === undefined ? undefined : await nameList(healthy, circuit),
    engine: args.text<EngineName>("engine"),
    solver: args.text("solver"),
    limit: args.number("limit"),
    timeout: args.number("timeout"),
    cycles: args.number("cycles"),
    ...(args.has("golden") && {
      golden: await goldenOf(args),
      sequential: args.flag("sequential"),
      initial: initialOf(args),
    }),
  };
}
