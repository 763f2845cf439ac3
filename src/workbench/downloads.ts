/** The answers as files, and the commands that write the same. */

import type { Circuit } from "../circuit/circuit.js";
import { modelOf } from "../diagnosis/fault-models/table.js";
import { DIAGNOSIS_ROWS, type DiagnoseOptions, settingsFor } from "../diagnosis/question/options.js";
import { runDevices } from "../diagnosis/schedule.js";
import { csvRows } from "../formats/csv.js";
import { wholeName } from "../formats/name-lists.js";
import { csvWriter } from "../formats/results/csv.js";
import { JsonResults, jsonWriter } from "../formats/results/json.js";
import { type TextSink, unreadableKeys } from "../formats/results/writer.js";
import { recurringSuspects } from "../locate/recurring.js";
import type { LocateResult } from "../locate/result.js";
import type { Device } from "../tester/device.js";
import { devicesFor } from "../tester/match-devices.js";
import { defectTable } from "../text/defect-table.js";
import type { Loading } from "./loading.js";
import type { Calls, Download, Role, View } from "./messages.js";
import { measurementsCsv } from "./readings.js";

/** A question as the command line would be asked it. */
export interface Asked {
  readonly loading: Loading;
  readonly circuit: Circuit;
  /** All of them, or after an edit the one that it was made to. */
  readonly devices: readonly Device[];
  readonly results: readonly LocateResult[];
  readonly options: Pick<DiagnoseOptions, "healthy" | "faultModel">;
  readonly isEdited: boolean;
  readonly hasReadings: boolean;
}

const MOST_NAMED_FILES = 8;

const shellWord = (word: string): string =>
  /^[\w./,=+:][\w./,=+:-]*$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;

export function commandsFor({
  loading,
  circuit,
  devices,
  options,
  isEdited,
  hasReadings,
}: Asked): NonNullable<View["commands"]> {
  const paths = (role: Role): string[] => loading.having(role).map(({ file }) => shellWord(file.replace(/^-/, "./-")));
  const given = [...paths("measurements"), ...paths("log")];
  const isLot = given.length > MOST_NAMED_FILES && paths("log").length > 0;
  const words = [
    ...paths("netlist"),
    ...(hasReadings ? ["measurements.csv"] : isLot ? ["FOLDER-OF-LOGS"] : given),
    ...paths("library").flatMap((path) => ["--library", path]),
    ...paths("patterns").flatMap((path) => ["--patterns", path]),
    ...(circuit.memory && !circuit.design ? ["--sequential"] : []),
    ...(isEdited && !hasReadings && loading.devices.length > 1 ? [`--device=${shellWord(devices[0].name)}`] : []),
    ...(options.healthy?.length ? ["--healthy", shellWord(options.healthy.map(wholeName).join(","))] : []),
  ].join(" ");
  return {
    locate: `circdiag locate ${words}`,
    diagnose: `circdiag diagnose ${words}${options.faultModel ? ` --fault-model ${options.faultModel}` : ""}`,
  };
}

class Gathered implements TextSink {
  text = "";
  readonly full = false;

  write(text: string): void {
    this.text += text;
  }

  async flush(): Promise<void> {}
}

async function writeDefects(
  { circuit, results, loading, hasReadings }: Asked,
  sink: Gathered,
  isCsv: boolean,
): Promise<void> {
  const { columns, csv } = defectTable(circuit.design?.isMarked === true, false);
  if (isCsv)
    return sink.write(
      csvRows([
        ["device", ...columns],
        ...results.flatMap((result) => csv(result).map((row) => [result.device, ...row])),
      ]),
    );
  const json = new JsonResults(sink, false);
  for (const result of results) await json.add(() => sink.write(JSON.stringify(result)));
  const footer = {
    ...(results.length > 1 && { recurring: recurringSuspects(results) }),
    ...unreadableKeys(hasReadings ? [] : loading.unreadable),
  };
  json.end(Object.keys(footer).length > 0 ? footer : undefined);
}

async function writeDiagnoses(
  { circuit, devices, options, loading, hasReadings }: Asked,
  sink: Gathered,
  isCsv: boolean,
  signal: AbortSignal,
): Promise<boolean> {
  const settings = { ...settingsFor(circuit, options, DIAGNOSIS_ROWS), hints: true };
  const common = { names: modelOf(settings).names(circuit), groups: false };
  const unreadable = hasReadings ? [] : loading.unreadable;
  const writer = isCsv
    ? csvWriter(sink, common)
    : jsonWriter(sink, { ...common, netNames: circuit.netNames, unreadable }, false);
  let isWhole = true;
  for await (const run of runDevices(circuit, devicesFor(circuit, devices), settings, { jobs: 1, signal })) {
    await writer.device(run);
    isWhole &&= run.outcome.status === "complete";
  }
  writer.end();
  return isWhole;
}

export async function downloadOf(asked: Asked, what: Download, signal: AbortSignal): ReturnType<Calls["download"]> {
  const [sink, isCsv] = [new Gathered(), what.endsWith(".csv")];
  if (what === "measurements.csv") return { text: measurementsCsv(asked.circuit, asked.devices[0]), isWhole: true };
  if (what.startsWith("diagnose")) {
    const isWhole = await writeDiagnoses(asked, sink, isCsv, signal);
    return { text: sink.text, isWhole };
  }
  await writeDefects(asked, sink, isCsv);
  return { text: sink.text, isWhole: asked.results.every(({ status }) => status === "complete") };
}
