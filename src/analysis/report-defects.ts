import { rowWord } from "../circuit/memory.js";
import { defectLocator } from "../locate/chip.js";
import { examine, type LocateOptions, locateStatements } from "../locate/locate.js";
import type { Places } from "../locate/places.js";
import type { DefectSection } from "../report/defects.js";
import type { DesignSection } from "../report/design.js";
import type { Mark } from "../report/schematic/marks.js";
import { deviceWith } from "../tester/device.js";
import { defectMark, partsAt } from "./drawing.js";
import type { Survey } from "./survey.js";
import { waveformOf } from "./waveform.js";

/** Of the second within which a stop is promised. */
const LOCATING_GRACE_SECONDS = 0.15;

/** The time that the search has left. */
const restOf = ({ settings: { timeout }, watch }: Survey, signal?: AbortSignal): LocateOptions => ({
  timeout: timeout && Math.max(timeout - watch.seconds, Number.MIN_VALUE),
  signal,
  grace: LOCATING_GRACE_SECONDS,
});

/** What `locate` finds in source. Nothing for a device that passes. */
export async function designOf(survey: Survey, signal?: AbortSignal): Promise<DesignSection | undefined> {
  const { circuit, device, settings, outcome } = survey;
  if (outcome.size === 0) return undefined;
  const result = await locateStatements(circuit, device, settings.healthy, restOf(survey, signal));

  const waveform = waveformOf(circuit, device, (result.defects[0]?.candidates[0].firstCycle ?? 1) - 1);
  return { result, waveform, rowWord: rowWord(circuit), files: circuit.design?.files ?? new Map() };
}

/** What `locate` finds in a netlist. */
export async function defectsOf(
  survey: Survey,
  places: Places,
  signal?: AbortSignal,
): Promise<DefectSection & { marks: Mark[] }> {
  const { circuit, device } = survey;
  const nets = circuit.pins ? device.nets : device.nets.map((net) => places.circuit.pins.measured[net]);
  const [result, candidates] = await examine(
    defectLocator(places),
    deviceWith(device, { nets }),
    restOf(survey, signal),
  );

  const listed = candidates.flatMap(([{ rank, name }, defect]) =>
    defect ? { rank, mark: defectMark(places.circuit, defect, name) } : [],
  );
  return {
    result,
    parts: new Map(listed.map(({ mark }) => [mark.label, partsAt(mark)])),
    marks: listed.flatMap(({ rank, mark }) => (rank === 1 ? mark : [])),
  };
}
