import type { Circuit } from "../../circuit/circuit.js";
import type { DefectKind } from "../../circuit/defects.js";
import { DEFECT_KINDS, injectDefects } from "../../circuit/defects.js";
import type { Device } from "../../circuit/device.js";
import { injectFaults, randomObservation } from "../../circuit/faults.js";
import { devicesFor } from "../../circuit/match-devices.js";
import { withPins } from "../../circuit/sites.js";
import type { FaultModelName } from "../../diagnosis/fault-models/table.js";
import { DEFAULT_MODEL, FAULT_MODELS } from "../../diagnosis/fault-models/table.js";
import { wholeName } from "../../formats/name-lists.js";
import { MOST_VECTORS } from "../../formats/observations/collector.js";
import { observationCsv } from "../../formats/observations/write.js";
import { InputError } from "../../support/errors.js";
import { Random } from "../../support/random.js";
import { checkCount } from "../../support/validate.js";
import { formatNumber, printable } from "../../support/words.js";
import type { Arguments } from "../arguments.js";
import type { Command } from "../command.js";
import { CIRCUIT, FAULT_KINDS, loadCircuit } from "../inputs.js";
import { OUTPUT, Output, writeOutput } from "../output.js";
import { choice, flag, number } from "../spec.js";
import { notify } from "../terminal.js";

type Inject = (circuit: Circuit, name: string, random: Random) => { device: Device; names: string[] };

function injectorOf(args: Arguments): Inject | undefined {
  if (args.has("random") === args.has("inject")) throw new InputError("observe takes either --random N or --inject K");
  const faults = checkCount("--inject", args.number("inject"), 1);
  const ofModels = ["stuck-at", "fault-model", "sites"].filter((option) => args.has(option));
  if (faults === undefined) {
    const stray = [...ofModels, "defect", "vectors", "devices", "keep-passing"].find((option) => args.has(option));
    if (stray) throw new InputError(`--${stray} goes with --inject`);
    return undefined;
  }
  const vectors = checkCount("--vectors", args.number("vectors") ?? 1, 1);
  if (vectors > MOST_VECTORS) throw new InputError(`--vectors can be at most ${formatNumber(MOST_VECTORS)}`);
  const testing = { faults, vectors, keepPassing: args.flag("keep-passing") };
  const kind = args.text<DefectKind>("defect");
  if (kind && ofModels.length > 0) throw new InputError(`--defect and --${ofModels[0]} exclude each other: choose one`);
  if (kind) return (circuit, name, random) => injectDefects(withPins(circuit), name, { ...testing, kind }, random);
  const named = args.text<FaultModelName>("fault-model");
  if (named && named !== "stuck-at" && args.flag("stuck-at"))
    throw new InputError(`--stuck-at and --fault-model ${named} exclude each other: choose one`);
  const model = FAULT_MODELS[named ?? (args.flag("stuck-at") ? "stuck-at" : DEFAULT_MODEL)];
  return (circuit, name, random) => {
    const { device, names } = injectFaults(circuit, name, { ...testing, model }, random);
    return { device, names: names.map(wholeName) };
  };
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
    defect: choice("With --inject: stuck inputs or pins, bridges, or gates that are wrong otherwise", ...DEFECT_KINDS),
    vectors: number("With --inject: failing vectors for each device (default 1)"),
    "keep-passing": flag("With --inject: keep passing vectors too"),
    devices: number("With --inject: how many devices (default 1)"),
    seed: number("The same seed gives the same file (default 1)"),
    ...CIRCUIT,
    ...OUTPUT,
  },
  examples: [
    "observe mult8 --inject 2 --vectors 50 --seed 7 -o board.csv",
    "observe mult8 --inject 1 --defect wired-and --vectors 200 --keep-passing -o short.csv",
  ],
  async run(args, interruption) {
    const inject = injectorOf(args);
    const option = inject ? "devices" : "random";
    const count = checkCount(`--${option}`, args.number(option) ?? 1, 1);
    const random = new Random(checkCount("--seed", args.number("seed") ?? 1));
    const circuit = await loadCircuit(args);
    const output = Output.for(args);
    const print = output.isFile ? (line: string) => void process.stdout.write(`${line}\n`) : notify;
    const devices = observed(circuit, count, inject, random, (names, device) =>
      print(
        `${count > 1 ? `device ${device}: ` : ""}injected ${printable(names.join(args.has("defect") ? ", " : " "))}`,
      ),
    );
    await writeOutput(output, observationCsv(circuit, devices, !inject || count > 1), interruption());
    return undefined;
  },
};
