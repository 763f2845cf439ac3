import type { Circuit } from "../../circuit/circuit.js";
import { DIAGNOSIS_ROWS, type EngineName, GROUP_ROWS, type Settings, settingsFor } from "../../diagnosis/options.js";
import { DeviceSearch, type Outcome } from "../../diagnosis/run.js";
import { csvWriter } from "../../formats/results/csv.js";
import { jsonWriter } from "../../formats/results/json.js";
import type { ResultWriter } from "../../formats/results/writer.js";
import { cutNotice, diagnoses, emptyAnswer } from "../../report/messages.js";
import { TABLE_ROWS, tableWriter } from "../../report/table.js";
import { Watch } from "../../support/watch.js";
import { plural, printable } from "../../support/words.js";
import { exitCodeOf } from "../exit.js";
import { loadCircuit, loadDevices } from "../inputs.js";
import { type Format, formatOf, Output } from "../output.js";
import type { Run } from "../spec.js";
import { notify, showProgress } from "../terminal.js";

function writerFor(
  format: Format,
  output: Output,
  circuit: Circuit,
  settings: Settings,
  groups: boolean,
): ResultWriter {
  const { gateNames: names, netNames } = circuit;
  if (format === "table") return tableWriter(output, circuit, settings, { names, width: output.width, whole: groups });
  if (format === "csv") return csvWriter(output, { names, groups });
  return jsonWriter(output, { names, netNames, groups }, format === "jsonl");
}

function progressOf({ device, size, lowerBound, listed }: Outcome, seconds: number): string {
  const stage =
    size === null && listed === 0n ? `at least ${plural(lowerBound, "gate")}` : `${diagnoses(listed)} so far`;
  return `${printable(device)}: ${size === null ? "" : `smallest size ${size}, `}${stage}, ${seconds.toFixed(0)} s`;
}

export const run: Run = async (args, interruption) => {
  const format = formatOf(args);
  const groups = args.flag("groups");
  const circuit = await loadCircuit(args);
  const options = {
    all: args.flag("all"),
    anyOrder: args.flag("any-order"),
    first: args.flag("first"),
    maxSize: args.number("max-size"),
    engine: args.text<EngineName>("engine"),
    solver: args.text("solver"),
    limit: args.number("limit"),
    timeout: args.number("timeout"),
  };
  const settings = settingsFor(
    circuit,
    options,
    format === "table" ? TABLE_ROWS : groups ? GROUP_ROWS : DIAGNOSIS_ROWS,
  );
  const devices = await loadDevices(args, circuit);
  const signal = interruption();
  const output = Output.for(args);
  const writer = writerFor(format, output, circuit, settings, groups);
  let exitCode = 0;
  for (const [index, device] of devices.entries()) {
    const onPause = (): void => {
      if (format === "csv") output.push();
      showProgress(() => `[${index + 1}/${devices.length}] ${progressOf(search.refresh(), search.watch.seconds)}`);
    };
    const search = new DeviceSearch(
      circuit,
      device,
      settings,
      new Watch({ timeout: settings.timeout, signal, onPause }),
    );
    await writer.device(search);
    await output.flush();
    const { outcome } = search;
    const notice = emptyAnswer(outcome, settings) ?? cutNotice(outcome, settings);
    if (notice && (format !== "table" || output.isFile)) notify(`${printable(outcome.device)}: ${notice}`);
    exitCode = Math.max(exitCode, exitCodeOf(outcome.status));
  }
  writer.end();
  await output.close();
  return exitCode;
};
