import { examine } from "../locate/locate.js";
import type { Places } from "../locate/places.js";
import type { DefectSection } from "../report/defects.js";
import type { Mark } from "../report/schematic/marks.js";
import { deviceWith } from "../tester/device.js";
import { defectMark, partsAt } from "./drawing.js";
import type { Survey } from "./survey.js";

/** Of the second within which a stop is promised. */
const LOCATING_GRACE_SECONDS = 0.15;

/** What `locate` finds in the time that the search has left. */
export async function defectsOf(
  { circuit, device, settings, watch }: Survey,
  places: Places,
  signal?: AbortSignal,
): Promise<DefectSection & { marks: Mark[] }> {
  const timeout = settings.timeout && Math.max(settings.timeout - watch.seconds, Number.MIN_VALUE);
  const nets = circuit.pins ? device.nets : device.nets.map((net) => places.circuit.pins.measured[net]);
  const [result, candidates] = await examine(places, deviceWith(device, { nets }), {
    timeout,
    signal,
    grace: LOCATING_GRACE_SECONDS,
  });
  const listed = candidates.flatMap(([{ rank, name }, defect]) =>
    defect ? { rank, mark: defectMark(places.circuit, defect, name) } : [],
  );
  return {
    result,
    parts: new Map(listed.map(({ mark }) => [mark.label, partsAt(mark)])),
    marks: listed.flatMap(({ rank, mark }) => (rank === 1 ? mark : [])),
  };
}
