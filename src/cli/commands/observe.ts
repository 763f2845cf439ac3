import type { Circuit } from "../../circuit/circuit.js";
import { withPins } from "../../circuit/pins.js";
import type { FaultModelName } from "../../diagnosis/fault-models/table.js";
import { DEFAULT_MODEL, FAULT_MODELS } from "../../diagnosis/fault-models/table.js";
import { readPatterns } from "../../files/devices.js";
import { wholeName } from "../../formats/name-lists.js";
import { MOST_VECTORS } from "../../formats/observations/collector.js";
import { observationCsv } from "../../formats/observations/write.js";
import type { DefectKind } from "../../injection/defects.js";
import { DEFECT_KINDS, defectDrawer, injectDefects } from "../../injection/defects.js";
import { faultDrawer, type Injection, injectFaults, randomObservation } from "../../injection/faults.js";
import { drawStuckCells, VirtualTester } from "../../injection/virtual-tester.js";
import { InputError } from "../../support/errors.js";
import { Random } from "../../support/random.js";
import { checkCount } from "../../support/validate.js";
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

type Inject = (circuit: Circuit, name: string, random: Random) => { device: Device; names: string[] };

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
  const faults = checkCount("--inject", args.number("inject"), 1);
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

function injectorOf(args: Arguments, wanted: Wanted): Inject {
  const vectors = checkCount("--vectors", args.number("vectors") ?? 1, 1);
  if (vectors > MOST_VECTORS) throw new InputError(`--vectors can be at most ${formatNumber(MOST_VECTORS)}`);
  const testing = { faults: wanted.faults, vectors, keepPassing: args.flag("keep-passing") };
  const { kind } = wanted;
  if (kind === "chain") throw new InputError("--defect chain goes with --patterns, which say what the chains are");
  if (kind) return (circuit, name, random) => injectDefects(withPins(circuit), name, { ...testing, kind }, random);
  return (circuit, name, random) => {
    const { device, names } = injectFaults(circuit, name, { ...testing, model: wanted.model }, random);
    return { device, names: names.map(wholeName) };
  };
}

/** Each call of the result tests another faulty chip. */
function chipsOf(
  netlist: Circuit,
  patterns: Patterns,
  wanted: Wanted,
  random: Random,
): () => { names: string[]; failing: number[] } {
  const { faults, kind } = wanted;
  const circuit = kind && kind !== "chain" ? withPins(netlist) : netlist;
  const tester = new VirtualTester(circuit, patterns, random);
  if (kind === "chain")
    return () => tester.firstFailing(() => tester.withStuckCells(drawStuckCells(patterns.chains, faults, random)));
  const draw = kind ? defectDrawer(withPins(circuit), { faults, kind }, random) : faultDrawer(circuit, wanted, random);
  return () =>
    tester.firstFailing(() => {
      const drawn = draw();
      return drawn && tester.withLogic(kind ? drawn : { ...drawn, names: drawn.names.map(wholeName) });
    });
}

function* observed(
  circuit: Circuit,
  count: number,
  inject: Inject | undefined,
  random: Random,
  print: (names: readonly string[], device: string) => void,
): Generator<Device> {
  for (let number = 1; number <= count; number++) {
    if (!inject) {
      yield randomObservation(circuit, String(number), random);
      continue;
    }
    const { device, names } = inject(circuit, String(number), random);
    print(names, device.name);
    yield* devicesFor(circuit, [device]);
  }
}

export const command: Command = {
  operands: "<circuit>",
  describe: "Make observations: random ones, or those of devices with injected faults",
  options: {
    random: number("This many devices with random inputs and outputs, as in Xie et al."),
    inject: number("This many faulty gates on a device, each inverting its output"),
    "stuck-at": flag("With --inject: the gates are stuck at 0 or 1"),
    ...FAULT_KINDS,
    defect: choice(
      "With --inject: stuck inputs or pins, bridges, gates that are wrong otherwise, or stuck scan cells",
      ...DEFECT_KINDS,
      "chain",
    ),
    patterns: text("With --inject: apply these STIL patterns or vectors, and write a fail log for each device"),
    "fail-limit": positive("With --patterns: stop logging at this many failures"),
    vectors: number("With --inject: failing vectors for each device, or with --sequential its cycles (default 1)"),
    "keep-passing": flag("With --inject: keep passing vectors too"),
    devices: number("With --inject: how many devices (default 1)"),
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
    const inject = wanted && path === undefined ? injectorOf(args, wanted) : undefined;
    const option = wanted ? "devices" : "random";
    const count = checkCount(`--${option}`, args.number(option) ?? 1, 1);
    const random = new Random(checkCount("--seed", args.number("seed") ?? 1));
    const circuit = await loadCircuit(args);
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
    const devices = observed(circuit, count, inject, random, (names, device) => announce(output, names, device));
    await writeOutput(output, observationCsv(circuit, devices, !inject || count > 1), interruption());
    return undefined;
  },
};
