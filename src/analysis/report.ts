import type { Circuit } from "../circuit/circuit.js";
import { withPins } from "../circuit/pins.js";
import { diagnosesOf, totalCount } from "../diagnosis/answer/group.js";
import { openProblem } from "../diagnosis/problem-of.js";
import { circuitUnder } from "../diagnosis/question/options.js";
import { csvRows } from "../formats/csv.js";
import { joinNames, wholeName } from "../formats/name-lists.js";
import { csvHeader } from "../formats/results/csv.js";
import { type LocateOptions, locate, neighboursIn, placer } from "../locate/locate.js";
import { type Places, placesIn } from "../locate/places.js";
import type { LocateResult } from "../locate/result.js";
import { type DeviceSection, reportPage } from "../report/device-page.js";
import { drawSchematic } from "../report/schematic/draw.js";
import { LayoutThread } from "../report/schematic/layout.js";
import { type Status, stopReason, Watch } from "../support/watch.js";
import type { Device } from "../tester/device.js";
import { devicesFor } from "../tester/match-devices.js";
import { symptomLines } from "../text/messages.js";
import { deviceHeading, GroupPrinter, rowsOf, verdict } from "../text/table.js";
import { analystFor } from "./analyst.js";
import { basisLines, summaryOf } from "./basis.js";
import { drawingOf, partsOf } from "./drawing.js";
import { drawnNets } from "./neighbourhood.js";
import type { AnalysisOptions } from "./options.js";
import { candidatesOf } from "./probability.js";
import { defectsOf, designOf } from "./report-defects.js";
import { lotSectionOf } from "./report-lot.js";
import { type Survey, surveys } from "./survey.js";
import { rank } from "./suspects.js";

export interface Report {
  /** One page that works offline. */
  readonly html: string;
  /** The worst of the devices'. */
  readonly status: Status;
}

/** A larger lot gets a row for each device, and no section. */
const MOST_DEVICES = 50;
const MOST_CHOICES = 200;
/** Diagnoses times nets, which bounds the time for their paths. */
const MOST_TRACED = 5_000_000;
const MOST_GROUPS = 100;
const MOST_CSV_ROWS = 10_000;
/** A stop is promised within a second, and drawing may use this much of it. */
const DRAWING_GRACE_SECONDS = 0.4;
const BY_SEVERITY: readonly Status[] = ["complete", "limit", "timeout", "interrupted"];

function csvOf({ groups, names, device }: Survey): DeviceSection["csv"] {
  const rows: (string | number)[][] = [];
  const text = (): string => csvHeader(false) + csvRows(rows);
  for (const group of groups) {
    for (const members of diagnosesOf(group)) {
      if (rows.length === MOST_CSV_ROWS) return { text: text(), rows: rows.length, whole: false };
      rows.push([device.name, rows.length + 1, members.length, joinNames(members.map((member) => names[member]))]);
    }
  }
  return { text: text(), rows: rows.length, whole: true };
}

/** A stop leaves the later diagnoses with their gates and no path. */
async function choicesOf(
  { circuit, device, settings, model, groups, weigh }: Survey,
  watch: Watch,
): Promise<{ members: readonly number[]; path: number[] }[]> {
  const analyst = analystFor(circuit);
  const affordable = Math.floor(MOST_TRACED / circuit.size / analyst.pathCost(device));
  const { candidates } = candidatesOf(groups, weigh, Math.max(1, Math.min(MOST_CHOICES, affordable)));
  const likeliest = candidates
    .filter(({ members }) => members.length > 0)
    .sort((a, b) => b.probability - a.probability);
  const choices = likeliest.map(({ members }) => ({
    members,
    path: partsOf(circuit, model.gatesOf(members)),
  }));
  try {
    watch.check();
    const problem = await openProblem(circuit, device, settings, watch, { watched: circuit.outputs });
    let index = 0;
    for await (const nodes of analyst.errorPaths(
      problem,
      choices.map(({ members }) => members),
    ))
      choices[index++].path = drawnNets(circuit, nodes);
  } catch (error) {
    stopReason(error);
  }
  return choices;
}

type Drawn = Pick<DeviceSection, "defects" | "design" | "choices" | "schematic" | "hurried" | "drawn">;
type Suspects = readonly (DeviceSection["suspects"][number] & { readonly node: number })[];

const NOTHING_DRAWN: Drawn = { defects: undefined, choices: [], schematic: undefined, hurried: false, drawn: [0, 0] };

async function schematicOf(
  survey: Survey,
  suspects: Suspects,
  places: Places,
  thread: LayoutThread,
  signal?: AbortSignal,
): Promise<Drawn> {
  const { circuit, outcome, settings, model, names } = survey;
  const defects = outcome.failingVectors > 0 && !outcome.golden ? await defectsOf(survey, places, signal) : undefined;

  const { timeout } = settings;
  const left = timeout && Math.max(timeout - survey.watch.seconds, 0) + DRAWING_GRACE_SECONDS;
  const watch = new Watch({ timeout: left, signal });
  // The layout, which the reader needs more, keeps at least half of the time.
  const pathWatch = new Watch({ timeout: left && left / 2, signal });
  const choices = await choicesOf(survey, pathWatch);
  const pathsAreCut = pathWatch.reason !== undefined;
  const { parts, marks } = drawingOf({
    circuit,
    wrong: outcome.wrong.map(([net]) => net),
    suspects,
    paths: choices.map(({ path }) => path),
    defects: defects?.marks ?? [],
  });
  const isDrawn = new Set(parts.map(({ id }) => id));
  const drawing = parts.length > 0 ? await drawSchematic(parts, marks, thread, watch) : undefined;
  return {
    defects,
    choices: choices.map(({ members, path }) => ({
      label: members.map((member) => wholeName(names[member])).join(", "),
      gates: partsOf(circuit, model.gatesOf(members)),
      path: path.filter((net) => isDrawn.has(net)),
      pathLength: path.length,
    })),
    schematic: drawing?.svg,
    hurried: pathsAreCut || drawing?.hurried === true,
    drawn: [parts.length, circuit.netByName.size],
  };
}

async function sectionOf(survey: Survey, draw: (suspects: Suspects) => Promise<Drawn>): Promise<DeviceSection> {
  const { circuit, outcome, settings, model, groups, names } = survey;
  const suspects = rank(survey).map((suspect) => {
    const node = model.gateOf(suspect.member);
    return { ...suspect, node, parts: partsOf(circuit, [node]) };
  });
  const drawn = await draw(suspects);
  const rows = outcome.size === 0 ? [] : groups.flatMap(rowsOf);
  const { notes, exact } = summaryOf(survey);
  const csv = csvOf(survey);
  return {
    ...drawn,
    heading: deviceHeading(outcome),
    summary: [
      ...symptomLines(circuit, outcome),
      ...(rows.length > 0 && !outcome.best ? [verdict(outcome, settings).replace(/:$/, ".")] : []),
      ...notes,
    ],
    exact,
    basis: basisLines(survey),
    suspects,
    groups:
      rows.length > 0
        ? new GroupPrinter({ names, width: 130, whole: false }, settings).lines(rows.slice(0, MOST_GROUPS), rows.length)
        : [],
    choicesAreAll: BigInt(drawn.choices.length) === totalCount(groups),
    csv: { ...csv, whole: csv.whole && exact },
  };
}

/** The summary, likely defects, suspects, groups, CSV and the schematic or the source of each device, on one page. */
export async function report(
  netlist: Circuit,
  devices: Iterable<Device>,
  options: AnalysisOptions & Pick<LocateOptions, "neighbours" | "layout"> = {},
): Promise<Report> {
  const circuit = circuitUnder(netlist, options);
  const all = devicesFor(circuit, devices);
  const [placed, die] = [placer(circuit, options), options.layout?.die];
  if (all.length > MOST_DEVICES) {
    const results: LocateResult[] = [];
    for await (const result of locate(circuit, all, { ...options, limit: undefined })) results.push(result);
    const status = BY_SEVERITY.findLast((one) => results.some((result) => result.status === one)) ?? "complete";
    return { html: reportPage(circuit.name, [], lotSectionOf(circuit, results, all.length, false), die), status };
  }

  const sections: DeviceSection[] = [];
  let worst = 0;
  let places: Places | undefined;
  using thread = new LayoutThread();
  for await (const survey of surveys(circuit, all, options)) {
    const healthy = survey.settings.healthy.map((gate) => circuit.gateNames[gate]);
    const draw = async (suspects: Suspects): Promise<Drawn> => {
      if (circuit.design?.isMarked) return { ...NOTHING_DRAWN, design: await designOf(survey, options.signal) };
      places ??= placesIn(withPins(circuit), neighboursIn(options), healthy);
      const { defects, ...drawn } = await schematicOf(survey, suspects, places, thread, options.signal);
      return { ...drawn, defects: defects && { ...defects, result: placed(defects.result) } };
    };
    sections.push(await sectionOf(survey, draw));

    worst = Math.max(worst, BY_SEVERITY.indexOf(survey.outcome.status));
  }
  const results = sections.flatMap(({ defects, design }) => (defects ?? design)?.result ?? []);
  const lot = results.length > 1 ? lotSectionOf(circuit, results, all.length, true) : undefined;
  return { html: reportPage(circuit.name, sections, lot, die), status: BY_SEVERITY[worst] };
}
