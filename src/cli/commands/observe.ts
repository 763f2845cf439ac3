import type { Circuit } from "../../circuit/circuit.js";
import { withPins } from "../../circuit/pins.js";
import { DEFAULT_MODEL, FAULT_MODELS, type FaultModelName } from "../../diagnosis/fault-models/table.js";
import { readPatterns } from "../../files/devices.js";
import { wholeName } from "../../formats/name-lists.js";
import { MOST_VECTORS } from "../../formats/observations/collector.js";
import { observationCsv } from "../../formats/observations/write.js";
import { DEFECT_KINDS, type DefectKind, defectDrawer } from "../../injection/defects.js";
import {
  type Drawn,
  drawUntilFailing,
  faultDrawer,
  type Injection,
  randomObservation,
} from "../../injection/faults.js";
import { drawStuckCells, VirtualTester } from "../../injection/virtual-tester.js";
import { InputError } from "../../support/errors.js";
import { Random } from "../../support/random.js";
import { formatNumber, printable } from "../../support/words.js";
import type { Device } from "../../tester/device.js";
import { devicesFor } from "../../tester/match-devices.js";
import type { Patterns } from "../../tester/patterns.js";
import type { Arguments } from "../arguments.js";
import type { Command } from "../command.js";
import { writeFailLogs } from "../fail-logs.js";
import { CIRCUIT, CYCLES, FAULT_KINDS, loadCircuit } from "../inputs.js";
import { OUTPUT, Output, writeOutput } from "../output.js";
import { choice, flag, number, positive, text } from "../spec.js";
import { notify, warn } from "../terminal.js";

/** What `--inject` asks for. */
type Wanted = { readonly faults: number } & (
  | { readonly kind: DefectKind | "chain" }
  | { readonly kind?: never; readonly model: Injection["model"] }
);

function refuseStrays(args: Arguments, options: readonly string[], cause: string): void {
  const stray = options.find((option) => args.has(option));
  if (stray) throw new InputError(`--${stray} ${cause}`);
}

function wantedBy(args: Arguments): Wanted | undefined {
  if (args.has("random") === args.has("inject")) throw new InputError("observe takes either --random N or --inject K");
  const faults = args.number("inject");
  const ofModels = ["stuck-at", "fault-model", "sites"].filter((option) => args.has(option));
  if (args.has("patterns")) refuseStrays(args, ["random", "vectors", "keep-passing"], "does not go with --patterns");
  else refuseStrays(args, ["fail-limit"], "goes with --patterns");
  if (args.flag("sequential")) refuseStrays(args, ["random", "patterns", "defect"], "does not go with --sequential");
  if (faults === undefined) {
    refuseStrays(args, [...ofModels, "defect", "vectors", "devices", "keep-passing"], "goes with --inject");
    return undefined;
  }
  const kind = args.text<DefectKind | "chain">("defect");
  if (kind && ofModels.length > 0) throw new InputError(`--defect and --${ofModels[0]} exclude each other: choose one`);
  if (kind) return { faults, kind };
  const named = args.text<FaultModelName>("fault-model");
  if (named && named !== "stuck-at" && args.flag("stuck-at"))
    throw new InputError(`--stuck-at and --fault-model ${named} exclude each other: choose one`);
  return { faults, model: FAULT_MODELS[named ?? (args.flag("stuck-at") ? "stuck-at" : DEFAULT_MODEL)] };
}

/** Each call of `draw` gives other faults, on a circuit that may have pins. */
function drawerOf(netlist: Circuit, wanted: Wanted, random: Random): { circuit: Circuit; draw(): Drawn | undefined } {
  const { faults, kind } = wanted;
  if (kind === "chain") throw new InputError("--defect chain goes with --patterns, which say what the chains are");
  if (kind) return { circuit: withPins(netlist), draw: defectDrawer(withPins(netlist), { faults, kind }, random) };
  const drawFaults = faultDrawer(netlist, wanted, random);
  const quotingNames = (drawn: Drawn): Drawn => ({ ...drawn, names: drawn.names.map(wholeName) });
  return { circuit: netlist, draw: () => quotingNames(drawFaults()) };
}

/** Each call of the result tests another faulty chip. */
function chipsOf(
  netlist: Circuit,
  patterns: Patterns,
  wanted: Wanted,
  random: Random,
): () => { names: string[]; failing: number[] } {
  const logic = wanted.kind === "chain" ? undefined : drawerOf(netlist, wanted, random);
  const tester = new VirtualTester(logic?.circuit ?? netlist, patterns, random);
  return () =>
    tester.firstFailing(() => {
      if (!logic) return tester.withStuckCells(drawStuckCells(patterns.chains, wanted.faults, random));
      const drawn = logic.draw();
      return drawn && tester.withLogic(drawn);
    });
}

export const command: Command = {
  operands: "<circuit>",
  describe: "Make observations: random ones, or those of devices with injected faults",
  options: {
    random: positive("This many devices with random inputs and outputs, as in Xie et al."),
    inject: positive("This many faulty gates on a device, each inverting its output"),
    "stuck-at": flag("With --inject: the gates are stuck at 0 or 1"),
    ...FAULT_KINDS,
    defect: choice(
      "With --inject: stuck inputs or pins, bridges, gates that are wrong otherwise, or stuck scan cells",
      ...DEFECT_KINDS,
      "chain",
    ),
    patterns: text("With --inject: apply these STIL patterns or vectors, and write a fail log for each device"),
    "fail-limit": positive("With --patterns: stop logging at this many failures"),
    vectors: positive("With --inject: failing vectors for each device, or with --sequential its cycles (default 1)"),
    "keep-passing": flag("With --inject: keep passing vectors too"),
    devices: positive("With --inject: how many devices (default 1)"),
    seed: number("The same seed gives the same file (default 1)"),
    ...CYCLES,
    ...CIRCUIT,
    ...OUTPUT,
  },
  examples: [
    "observe mult8 --inject 2 --vectors 50 --seed 7 -o board.csv",
    "observe mult8 --inject 1 --defect wired-and --vectors 200 --keep-passing -o short.csv",
  ],
  async run(args, interruption) {
    const [wanted, path] = [wantedBy(args), args.text("patterns")];
    const testing = { vectors: args.number("vectors") ?? 1, keepPassing: args.flag("keep-passing") };
    if (testing.vectors > MOST_VECTORS) throw new InputError(`--vectors can be at most ${formatNumber(MOST_VECTORS)}`);
    const count = args.number(wanted ? "devices" : "random") ?? 1;
    const random = new Random(args.number("seed") ?? 1);
    const circuit = await loadCircuit(args);
    if (circuit.design?.isMarked && args.has("inject"))
      throw new InputError("faults are injected into gates: for source, add --sites gates");
    const announce = (output: Output, names: readonly string[], device: string): void => {
      const line = `${count > 1 ? `device ${device}: ` : ""}injected ${printable(names.join(args.has("defect") ? ", " : " "))}`;
      if (output.isFile) process.stdout.write(`${line}\n`);
      else notify(line);
    };
    if (wanted && path !== undefined) {
      const patterns = await readPatterns(circuit, path, warn);
      const next = chipsOf(circuit, patterns, wanted, random);
      const test = (name: string, output: Output): number[] => {
        const { names, failing } = next();
        announce(output, names, name);
        return failing;
      };
      await writeFailLogs(args, patterns, count, test, interruption());
      return undefined;
    }
    const output = Output.for(args);
    const drawer = wanted && { ...drawerOf(circuit, wanted, random), testing: { ...testing, faults: wanted.faults } };
    function* devices(): Generator<Device> {
      for (let number = 1; number <= count; number++) {
        const drawn = drawer && drawUntilFailing(drawer.circuit, String(number), drawer.testing, random, drawer.draw);
        if (drawn) announce(output, drawn.names, String(number));
        yield drawn ? devicesFor(circuit, [drawn.device])[0] : randomObservation(circuit, String(number), random);
      }
    }
    await writeOutput(output, observationCsv(circuit, devices(), !wanted || count > 1), interruption());
    return undefined;
  },
};
