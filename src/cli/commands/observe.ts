import type { Circuit } from "../../circuit/circuit.js";
import type { Device } from "../../circuit/device.js";
import { faultName, type Injection, injectFaults, randomObservation } from "../../circuit/faults.js";
import { FAULT_MODELS } from "../../diagnosis/fault-models/table.js";
import { shownName } from "../../formats/name-lists.js";
import { MOST_VECTORS } from "../../formats/observations/collector.js";
import { observationCsv } from "../../formats/observations/write.js";
import { InputError } from "../../support/errors.js";
import { Random } from "../../support/random.js";
import { checkCount } from "../../support/validate.js";
import { formatNumber } from "../../support/words.js";
import type { Arguments } from "../arguments.js";
import type { Command } from "../command.js";
import { CIRCUIT, loadCircuit } from "../inputs.js";
import { OUTPUT, Output, writeOutput } from "../output.js";
import { flag, number } from "../spec.js";
import { notify } from "../terminal.js";

function injectionOf(args: Arguments): Injection | undefined {
  if (args.has("random") === args.has("inject")) throw new InputError("observe takes either --random N or --inject K");
  const faults = checkCount("--inject", args.number("inject"), 1);
  if (faults === undefined) {
    const stray = ["stuck-at", "vectors", "devices", "keep-passing"].find((option) => args.has(option));
    if (stray) throw new InputError(`--${stray} goes with --inject`);
    return undefined;
  }
  const vectors = checkCount("--vectors", args.number("vectors") ?? 1, 1);
  if (vectors > MOST_VECTORS) throw new InputError(`--vectors can be at most ${formatNumber(MOST_VECTORS)}`);
  return {
    faults,
    vectors,
    model: FAULT_MODELS[args.flag("stuck-at") ? "stuck-at" : "any"],
    keepPassing: args.flag("keep-passing"),
  };
}

function* observed(
  circuit: Circuit,
  count: number,
  injection: Injection | undefined,
  random: Random,
  print: (line: string) => void,
): Generator<Device> {
  for (let number = 1; number <= count; number++) {
    if (!injection) {
      yield randomObservation(circuit, String(number), random);
      continue;
    }
    const { device, faults } = injectFaults(circuit, String(number), injection, random);
    const names = faults.map((fault) => shownName(faultName(circuit, fault)));
    print(`${count > 1 ? `device ${number}: ` : ""}injected ${names.join(" ")}`);
    yield device;
  }
}

export const command: Command = {
  operands: "<circuit>",
  describe: "Make observations: random ones, or those of devices with injected faults",
  options: {
    random: number("This many devices with random inputs and outputs, as in Xie et al."),
    inject: number("This many faulty gates on a device, each inverting its output"),
    "stuck-at": flag("With --inject: the gates are stuck at 0 or 1"),
    vectors: number("With --inject: failing vectors for each device (default 1)"),
    "keep-passing": flag("With --inject: keep passing vectors too"),
    devices: number("With --inject: how many devices (default 1)"),
    seed: number("The same seed gives the same file (default 1)"),
    ...CIRCUIT,
    ...OUTPUT,
  },
  examples: ["observe mult8 --inject 2 --vectors 50 --seed 7 -o board.csv"],
  async run(args, interruption) {
    const injection = injectionOf(args);
    const option = injection ? "devices" : "random";
    const count = checkCount(`--${option}`, args.number(option) ?? 1, 1);
    const random = new Random(checkCount("--seed", args.number("seed") ?? 1));
    const circuit = await loadCircuit(args);
    const output = Output.for(args);
    const print = output.isFile ? (line: string) => void process.stdout.write(`${line}\n`) : notify;
    const devices = observed(circuit, count, injection, random, print);
    await writeOutput(output, observationCsv(circuit, devices, !injection || count > 1), interruption());
    return undefined;
  },
};
