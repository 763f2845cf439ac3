/** What a page shows of one device. */

import type { Circuit } from "../circuit/circuit.js";
import { withPins } from "../circuit/pins.js";
import { diagnosesOf, totalCount } from "../diagnosis/answer/group.js";
import { openProblem } from "../diagnosis/problem-of.js";
import { csvRows } from "../formats/csv.js";
import { joinNames, wholeName } from "../formats/name-lists.js";
import { csvHeader } from "../formats/results/csv.js";
import { type LocateOptions, neighboursIn, placer } from "../locate/locate.js";
import { type Places, placesIn } from "../locate/places.js";
import type { LocateResult } from "../locate/result.js";
import type { DeviceSection } from "../report/device-page.js";
import { drawSchematic } from "../report/schematic/draw.js";
import { LayoutThread } from "../report/schematic/layout.js";
import { stopReason, Watch } from "../support/watch.js";
import { symptomLines } from "../text/messages.js";
import { deviceHeading, GroupPrinter, rowsOf, verdict } from "../text/table.js";
import { analystFor } from "./analyst.js";
import { basisLines, summaryOf } from "./basis.js";
import { drawingOf, partsOf } from "./drawing.js";
import { drawnNets } from "./neighbourhood.js";
import { candidatesOf } from "./probability.js";
import { defectsOf, designOf } from "./report-defects.js";
import type { Survey } from "./survey.js";
import { rank } from "./suspects.js";

const MOST_CHOICES = 200;
/** Diagnoses times nets, which bounds the time for their paths. */
const MOST_TRACED = 5_000_000;
const MOST_GROUPS = 100;
const MOST_CSV_ROWS = 10_000;
/** A stop is promised within a second, and drawing may use this much of it. */
const DRAWING_GRACE_SECONDS = 0.4;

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
  defects: Awaited<ReturnType<typeof defectsOf>> | undefined,
  thread: LayoutThread,
  signal?: AbortSignal,
): Promise<Drawn> {
  const { circuit, outcome, settings, model, names } = survey;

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

/** What the devices of one page share. */
export class SectionMaker implements Disposable {
  private readonly thread = new LayoutThread();
  private readonly placed: (result: LocateResult) => LocateResult;
  private places?: Places;

  /** With `finishesDrawing`, the signal stops only the searches. */
  constructor(
    circuit: Circuit,
    private readonly options: LocateOptions,
    private readonly finishesDrawing = false,
  ) {
    this.placed = placer(circuit, options);
  }

  sectionOf(survey: Survey): Promise<DeviceSection> {
    const [{ circuit, outcome, settings }, { signal }] = [survey, this.options];
    return sectionOf(survey, async (suspects) => {
      if (circuit.design?.isMarked) return { ...NOTHING_DRAWN, design: await designOf(survey, signal) };
      const healthy = settings.healthy.map((gate) => circuit.gateNames[gate]);
      this.places ??= placesIn(withPins(circuit), neighboursIn(this.options), healthy);
      const found =
        outcome.failingVectors > 0 && !outcome.golden ? await defectsOf(survey, this.places, signal) : undefined;
      const drawn = await schematicOf(survey, suspects, found, this.thread, this.finishesDrawing ? undefined : signal);
      return { ...drawn, defects: found && { ...found, result: this.placed(found.result) } };
    });
  }

  [Symbol.dispose](): void {
    this.thread[Symbol.dispose]();
  }
}
