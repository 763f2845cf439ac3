import { type Circuit, inputPorts, isSequential, portsOf } from "../../circuit/circuit.js";
import { observationCsv } from "../../formats/observations/write.js";
import { randomTrace } from "../../injection/random-trace.js";
import { healthyResponses } from "../../simulation/respond.js";
import { vectorsToPass } from "../../simulation/wide/simulator.js";
import { ascending } from "../../support/collections.js";
import { InputError } from "../../support/errors.js";
import { Random } from "../../support/random.js";
import type { Device } from "../../tester/device.js";
import type { Command } from "../command.js";
import { loadCircuit, loadDevices, SOURCE_SITES, VECTORS } from "../inputs.js";
import { OUTPUT, Output, writeOutput } from "../output.js";
import { flag, number, positive } from "../spec.js";

function* randomVectors(circuit: Circuit, count: number, random: Random): Generator<Device> {
  if (isSequential(circuit)) return yield randomTrace(circuit, "", count, random);
  const nets = Int32Array.from(inputPorts(circuit));
  const most = vectorsToPass(circuit);
  for (let left = count; left > 0; left -= most) {
    const vectors = Math.min(left, most);
    yield { name: "", vectors, nets, values: random.bits(vectors * nets.length) };
  }
}

export const command: Command = {
  operands: "<circuit> [vectors..]",
  describe: "Print the healthy response to vectors, as a CSV to fill in with measurements",
  options: {
    random: positive("This many random vectors"),
    seed: number("With --random (default 1)"),
    "all-nets": flag("Internal nets too"),
    buses: flag("One column for each bus, with values such as 0xD"),
    ...VECTORS,
    ...SOURCE_SITES,
    ...OUTPUT,
  },
  examples: ["simulate c17 --observe 1=1,2=0,3=0,6=0,7=1", "simulate board.v patterns.vec -o expected.csv"],
  async run(args, interruption) {
    const count = args.number("random");
    if (count !== undefined && (args.operands.length > 1 || args.has("observe")))
      throw new InputError("simulate takes either vectors or --random N");
    const circuit = await loadCircuit(args);
    const given = count === undefined ? await loadDevices(args, circuit, "vectors") : [];
    const devices = count ? randomVectors(circuit, count, new Random(args.number("seed") ?? 1)) : given;
    const internal = args.flag("all-nets") ? circuit.netByName.values() : [];
    const nets = Int32Array.from(new Set([...portsOf(circuit), ...[...internal].sort(ascending)]));
    const hasRuns = isSequential(circuit) && given.some(({ runs }) => runs);
    const responses = healthyResponses(circuit, devices, nets);
    const lines = observationCsv(circuit, responses, given.length > 1, args.flag("buses"), hasRuns);
    await writeOutput(Output.for(args), lines, interruption());
    return undefined;
  },
};
