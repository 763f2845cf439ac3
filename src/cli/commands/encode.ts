import { encodePlainly } from "../../diagnosis/encodings/plain.js";
import { modelOf } from "../../diagnosis/fault-models/table.js";
import { DIAGNOSIS_ROWS, settingsFor } from "../../diagnosis/question/options.js";
import { endingOf } from "../../formats/source.js";
import { ENCODING_FORMATS, type EncodingFormat, encodingText } from "../../formats/theories/write.js";
import { Watch } from "../../support/watch.js";
import type { Command } from "../command.js";
import { diagnoseOptions, FAULTS, loadCircuit, loadDevices, OBSERVATIONS, oneDevice } from "../inputs.js";
import { OUTPUT, Output, writeOutput } from "../output.js";
import { choice, text } from "../spec.js";

export const command: Command = {
  operands: "<circuit> [observations..]",
  describe: "Write one device's diagnosis problem for other solvers",
  options: {
    to: choice("By default from the ending of --output, else dimacs", "dimacs", "wcnf", "circ"),
    device: text("The device to encode, if there are several"),
    ...FAULTS,
    ...OBSERVATIONS,
    ...OUTPUT,
  },
  examples: ["encode c17 observations/c17.csv --to wcnf"],
  async run(args, interruption) {
    const ending = endingOf(args.text("output") ?? "");
    const format = args.text<EncodingFormat>("to") ?? ENCODING_FORMATS.find((known) => known === ending) ?? "dimacs";
    const circuit = await loadCircuit(args);
    const device = oneDevice(args, await loadDevices(args, circuit));
    const settings = settingsFor(circuit, await diagnoseOptions(args, circuit), DIAGNOSIS_ROWS);
    const model = modelOf(settings);
    const { cnf, members } = await encodePlainly(circuit, device, new Watch(), { healthy: settings.healthy, model });
    const all = model.names(circuit);
    const names = members.map((member) => all[member]);
    await writeOutput(Output.for(args), encodingText({ cnf, names }, format), interruption());
    return undefined;
  },
};
