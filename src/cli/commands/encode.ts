import { encodePlainly } from "../../diagnosis/encodings/plain.js";
import { endingOf } from "../../formats/source.js";
import { ENCODING_FORMATS, type EncodingFormat, encodingText } from "../../formats/theories/write.js";
import { Watch } from "../../support/watch.js";
import { loadCircuit, loadDevices, oneDevice } from "../inputs.js";
import { Output, writeOutput } from "../output.js";
import type { Run } from "../spec.js";

export const run: Run = async (args, interruption) => {
  const ending = endingOf(args.text("output") ?? "");
  const format = args.text<EncodingFormat>("to") ?? ENCODING_FORMATS.find((known) => known === ending) ?? "dimacs";
  const circuit = await loadCircuit(args);
  const device = oneDevice(args, await loadDevices(args, circuit));
  const { cnf, members } = await encodePlainly(circuit, device, new Watch());
  const names = members.map((gate) => circuit.gateNames[gate]);
  await writeOutput(Output.for(args), encodingText({ cnf, names }, format), interruption());
  return undefined;
};
