import type { Circuit } from "../circuit/circuit.js";
import { circuitUnder } from "../diagnosis/question/options.js";
import { type LocateOptions, locate } from "../locate/locate.js";
import type { LocateResult } from "../locate/result.js";
import { type DeviceSection, reportPage } from "../report/device-page.js";
import type { Status } from "../support/watch.js";
import type { Device } from "../tester/device.js";
import { devicesFor } from "../tester/match-devices.js";
import type { AnalysisOptions } from "./options.js";
import { lotSectionOf } from "./report-lot.js";
import { SectionMaker } from "./report-section.js";
import { surveys } from "./survey.js";

export interface Report {
  /** One page that works offline. */
  readonly html: string;
  /** The worst of the devices'. */
  readonly status: Status;
}

/** A larger lot gets a row for each device, and no section. */
const MOST_DEVICES = 50;
const BY_SEVERITY: readonly Status[] = ["complete", "limit", "timeout", "interrupted"];

/** The summary, likely defects, suspects, groups, CSV and the schematic or the source of each device, on one page. */
export async function report(
  netlist: Circuit,
  devices: Iterable<Device>,
  options: AnalysisOptions & Pick<LocateOptions, "neighbours" | "layout"> = {},
): Promise<Report> {
  const circuit = circuitUnder(netlist, options);
  const all = devicesFor(circuit, devices);
  const die = options.layout?.die;
  if (all.length > MOST_DEVICES) {
    const results: LocateResult[] = [];
    for await (const result of locate(circuit, all, { ...options, limit: undefined })) results.push(result);
    const status = BY_SEVERITY.findLast((one) => results.some((result) => result.status === one)) ?? "complete";
    return { html: reportPage(circuit.name, [], lotSectionOf(circuit, results, all.length, false), die), status };
  }

  const sections: DeviceSection[] = [];
  let worst = 0;
  using maker = new SectionMaker(circuit, options);
  for await (const survey of surveys(circuit, all, options)) {
    sections.push(await maker.sectionOf(survey));
    worst = Math.max(worst, BY_SEVERITY.indexOf(survey.outcome.status));
  }
  const results = sections.flatMap(({ defects, design }) => (defects ?? design)?.result ?? []);
  const lot = results.length > 1 ? lotSectionOf(circuit, results, all.length, true) : undefined;
  return { html: reportPage(circuit.name, sections, lot, die), status: BY_SEVERITY[worst] };
}
