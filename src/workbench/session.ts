/** The work behind the page: each question in turn, told piece by piece as it is answered. */

import { advise } from "../analysis/next.js";
import { lotSectionOf } from "../analysis/report-lot.js";
import { SectionMaker } from "../analysis/report-section.js";
import { surveys } from "../analysis/survey.js";
import { type Circuit, hasFlipFlops, inputPorts, primaryInputs, UNKNOWN } from "../circuit/circuit.js";
import { stuckGates } from "../diagnosis/fault-models/stuck-at.js";
import { html } from "../formats/html.js";
import { type LocateOptions, locate } from "../locate/locate.js";
import type { LocateResult } from "../locate/result.js";
import { defectsHtml } from "../report/defects.js";
import { sectionHtml } from "../report/device-page.js";
import { lotHtml } from "../report/lot.js";
import { healthyValues } from "../simulation/respond.js";
import { findSymptoms } from "../simulation/symptoms.js";
import { causeOf } from "../support/errors.js";
import { Stopped, Watch } from "../support/watch.js";
import { formatNumber } from "../support/words.js";
import type { Device } from "../tester/device.js";
import { defectVerdict } from "../text/defects.js";
import { type Asked, commandsFor, downloadOf } from "./downloads.js";
import { Loading, type RunYosys } from "./loading.js";
import type { Calls, CircuitFacts, Download, Edit, Question, View } from "./messages.js";
import { edited, takesReadings } from "./readings.js";

const SHOWN_PROBES = 3;

type Tell = (view: View) => void;

const keyOf = ({ files, sequential }: Question): string =>
  `${sequential} ${files.map(({ id, role }) => `${id}${role}`)}`;

function factsOf(netlist: Circuit, circuit: Circuit): CircuitFacts {
  const clock = circuit.netNames[circuit.memory?.clock?.net ?? -1];
  const inputs = circuit.memory
    ? primaryInputs(netlist).filter((net) => netlist.netNames[net] !== clock)
    : inputPorts(netlist);
  const outputs = [...netlist.outputs.subarray(0, circuit.memory ? netlist.portCount : undefined)].filter(
    (net) => !inputs.includes(net),
  );
  return {
    inputs: inputs.map((net) => netlist.netNames[net]),
    outputs: outputs.map((net) => netlist.netNames[net]),
    hasMemory: hasFlipFlops(netlist),
    isSequential: circuit.memory !== undefined,
    isSource: circuit.design !== undefined,
  };
}

/** What `locate` has found, before the rest is known. */
function defectsAlone(circuit: Circuit, result: LocateResult): string {
  const found = circuit.design ? html`<p>${defectVerdict(result)}</p>` : defectsHtml({ result, parts: new Map() });
  return html`<section><h2>${result.device}</h2>${found}</section>`.source;
}

export class Session {
  private stopper = new AbortController();
  private work: Promise<unknown> = Promise.resolve();
  private loaded?: { readonly key: string; readonly loading: Loading; results?: LocateResult[] };
  private asked?: Asked & { readonly device: Device };

  constructor(private readonly runYosys?: RunYosys) {}

  stop(): void {
    this.stopper.abort();
  }

  ask(question: Question, tell: Tell): Promise<void> {
    this.stop();
    return this.inTurn(async (signal) => {
      try {
        await this.answer(question, signal, tell);
      } catch (error) {
        if (!(error instanceof Stopped)) tell({ error: causeOf(error) });
      }
      tell({ progress: undefined, wasStopped: signal.aborted });
    });
  }

  check(edit: Edit): void {
    if (this.asked) edited(this.asked.circuit, this.asked.device, [edit]);
  }

  download(what: Download): ReturnType<Calls["download"]> {
    return this.inTurn((signal) => downloadOf(this.asked as Asked, what, signal));
  }

  values(vector: number, parts: readonly number[]): ReturnType<Calls["values"]> {
    if (!this.asked) return [];
    const { circuit, device } = this.asked;
    const [nets, width] = [Int32Array.from(parts), device.nets.length];
    const row = device.values.subarray((vector - 1) * width, vector * width);
    const healthy = circuit.memory
      ? healthyValues(circuit, device, nets).subarray((vector - 1) * nets.length)
      : healthyValues(circuit, { name: "", nets: device.nets, vectors: 1, values: row }, nets);
    return parts.map((net, i) => [healthy[i], row[device.nets.indexOf(net)] ?? UNKNOWN]);
  }

  private inTurn<T>(task: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const stopper = new AbortController();
    const done = this.work.then(() => task(stopper.signal));
    [this.stopper, this.work] = [stopper, done.catch(() => {})];
    return done;
  }

  private async answer(question: Question, signal: AbortSignal, tell: Tell): Promise<void> {
    this.asked = undefined;
    if (this.loaded?.key !== keyOf(question)) {
      tell({ progress: "Reading the files" });
      const loading = new Loading(question.files, this.runYosys, new Watch({ signal }));
      await loading.run(question.sequential);
      this.loaded = { key: keyOf(question), loading };
    }
    const { loaded } = this;
    const { netlist, circuit, devices, fileStates, warnings, missing } = loaded.loading;
    tell({ files: fileStates, warnings, missing, circuit: netlist && circuit && factsOf(netlist, circuit) });
    if (!circuit || missing) return;
    // A lot that was stopped is kept while the user looks at its devices.
    if (
      !loaded.results ||
      (question.device === undefined && loaded.results.some(({ status }) => status !== "complete"))
    )
      loaded.results = await this.search(circuit, devices, { signal }, tell);
    const { results } = loaded;
    if (devices.length > 1)
      tell({
        devices: results.map(({ device }) => device),
        lotHtml: lotHtml(lotSectionOf(circuit, results, devices.length, false)).source,
      });
    const index =
      question.device ??
      Math.max(
        0,
        results.findIndex(({ failures }) => failures > 0),
      );
    await this.examine(loaded.loading, circuit, results, index, question, signal, tell);
  }

  private async search(
    circuit: Circuit,
    devices: readonly Device[],
    options: LocateOptions,
    tell: Tell,
  ): Promise<LocateResult[]> {
    const onProgress = (index: number): void =>
      tell({
        progress: `Locating${devices.length > 1 ? `: device ${formatNumber(index + 1)} of ${formatNumber(devices.length)}` : " the defects"}`,
      });
    const results: LocateResult[] = [];
    onProgress(0);
    for await (const result of locate(circuit, devices, { ...options, onProgress })) results.push(result);
    return results;
  }

  private async examine(
    loading: Loading,
    circuit: Circuit,
    all: readonly LocateResult[],
    index: number,
    { edits, stuckAt }: Question,
    signal: AbortSignal,
    tell: Tell,
  ): Promise<void> {
    const [device, isEdited] = [edited(circuit, loading.devices[index], edits), edits.length > 0];
    const healthy = edits.flatMap((edit) => ("good" in edit ? edit.good : []));
    const options = { healthy, faultModel: stuckAt && !circuit.design ? ("stuck-at" as const) : undefined };
    const isKnown = !isEdited && (all[index].status === "complete" || signal.aborted);
    const [result] = isKnown ? [all[index]] : await this.search(circuit, [device], { healthy, signal }, tell);
    const scope = isEdited
      ? { devices: [device], results: [result] }
      : { devices: loading.devices, results: all.with(index, result) };
    this.asked = { loading, circuit, device, options, isEdited, hasReadings: healthy.length < edits.length, ...scope };
    const facts = { index, vectors: device.vectors, failing: [], suspects: [], takesReadings: takesReadings(device) };
    tell({
      commands: commandsFor(this.asked),
      deviceHtml: defectsAlone(circuit, result),
      device: facts,
      progress: "Listing the diagnoses",
    });
    if (signal.aborted) return;
    using maker = new SectionMaker(circuit, { signal }, true);
    for await (const survey of surveys(circuit, [device], { ...options, signal })) {
      tell({ progress: "Drawing" });
      const { defects, design, csv, ...section } = await maker.sectionOf(survey);
      const whole = {
        ...section,
        defects: design ? undefined : { parts: new Map(), ...defects, result },
        design: design && { ...design, result },
        csv: { ...csv, rows: 0 },
      };
      const { failing } = await findSymptoms(circuit, device, new Watch());
      const suspects = [
        ...new Set(
          section.suspects.map(({ gate }) => (options.faultModel ? (stuckGates.parse(gate)?.gate ?? gate) : gate)),
        ),
      ];
      tell({
        deviceHtml: sectionHtml(whole, 0).source,
        device: { ...facts, failing: failing.map((row) => row + 1), suspects },
        progress: "Choosing a probe",
      });
      if (facts.takesReadings && !signal.aborted) tell({ next: await advise(survey, SHOWN_PROBES, signal) });
    }
  }
}
