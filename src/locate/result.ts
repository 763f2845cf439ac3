/** What `locate` tells of a device, by name. */
import type { Device } from "../circuit/device.js";
import type { Status } from "../support/watch.js";
import { formatNumber, plural } from "../support/words.js";
import { type Defect, defectName, netNamesOf } from "./defect.js";
import type { Entry, Ledger } from "./ledger.js";
import type { Places } from "./places.js";

export interface DefectCandidate {
  /** From 1, without gaps. Candidates that these vectors cannot tell apart share one. */
  readonly rank: number;
  /** `gate`: its output is wrong in some other way. */
  readonly kind: "stuck-at" | "bridge" | "gate" | "chain";
  /** `G16/0`, `G16->G22/1`, `G16 <- G40` (G40 overrides G16), `G16 & G40`, `G16 | G40`, or a gate's. */
  readonly name: string;
  readonly nets: string[];
  /** At rank 1, the share of failing bits on which it agrees with the tester. Below, that times its odds against rank 1. */
  readonly score: number;
  /** Bits that fail on the tester and in simulation, on the tester alone, and in simulation alone. */
  readonly tfsf: number;
  readonly tfsp: number;
  readonly tpsf: number;
}

export interface LocatedDefect {
  readonly candidates: DefectCandidate[];
  /** The less likely candidates that the limit has cut. */
  readonly omitted: number;
  /** Whether bridges are left out, since more than the limit fit no better than a simpler defect. */
  readonly chanceBridges: boolean;
}

export interface LocateResult {
  readonly device: string;
  readonly status: Status;
  /** The failing bits that no defect accounts for. */
  readonly unexplained: number;
  readonly defects: LocatedDefect[];
  /** The failing bits. */
  readonly failures: number;
  /** No fewer defects reproduce the measurements. */
  readonly lowerBound: number;
  /** Whether these account for every failure, and it is proved that no fewer can. */
  readonly least: boolean;
  readonly seconds: number;
  readonly notes: string[];
}

/** @internal */
export interface Finding extends Pick<LocateResult, "status" | "lowerBound" | "seconds"> {
  readonly device: Device;
  /** Nothing if it was stopped before any vector was simulated. */
  readonly ledger: Ledger | undefined;
  readonly limit: number;
  /** For a device that passes: the outputs without a value. */
  readonly unmeasured: number;
}

const MOST_RANKS = 10;

/** @internal Whole ranks, as long as they fit in the limit. The first is never cut. */
export function listedOf(places: Places, entry: Entry, failures: number, limit: number): [DefectCandidate, Defect][] {
  const { circuit, likelihood } = places;
  const { fits, share } = entry;
  const bits = fits.map((fit) => likelihood.bits(fit, failures));
  const keys = fits.map(({ defect, misses, extras }, i) => [defect.kind, misses, extras, bits[i].toFixed(2)].join());
  const starts = [...fits.keys()].filter((i) => keys[i] !== keys[i - 1]);
  const [best] = fits;
  const agreement = (failures - best.misses) / (failures + best.extras);
  const listed: [DefectCandidate, Defect][] = [];
  let rank = 0;
  for (const [i, start] of starts.entries()) {
    const equals = fits.slice(start, starts[i + 1]);
    if (i > 0 && limit < Infinity && (listed.length + equals.length > limit || rank === MOST_RANKS)) continue;
    rank++;
    const score = Number((agreement * 2 ** Math.min(0, bits[0] - bits[start])).toPrecision(3));
    for (const { defect, misses, extras } of equals) {
      const [name, nets] = [defectName(circuit, defect), netNamesOf(circuit, defect)];
      const tfsf = Math.max(0, share + best.misses - misses);
      listed.push([{ rank, kind: defect.kind, name, nets, score, tfsf, tfsp: misses, tpsf: extras }, defect]);
    }
  }
  return listed;
}

function notesOf({ status, ledger, device, unmeasured }: Finding): string[] {
  const notes: string[] = [];
  if (status !== "complete")
    notes.push(`The search ${status === "timeout" ? "timed out" : "was interrupted"}: this is the best that it had.`);
  if (ledger && ledger.vectors < device.vectors)
    notes.push(`The counts cover ${formatNumber(ledger.vectors)} of ${plural(device.vectors, "vector")}.`);
  if (unmeasured > 0) notes.push(`${plural(unmeasured, "output was", "outputs were")} never measured.`);
  return notes;
}

/** @internal */
export function resultOf(places: Places, finding: Finding): LocateResult {
  const { device, status, ledger, limit, seconds } = finding;
  const { entries = [], failures = 0, misses = 0 } = ledger ?? {};
  const defects = entries.map((entry) => {
    const candidates = listedOf(places, entry, failures, limit).map(([candidate]) => candidate);
    return { candidates, omitted: entry.fits.length - candidates.length, chanceBridges: entry.hasChanceBridges };
  });
  const isWhole = ledger?.vectors === device.vectors && misses === 0;
  return {
    device: device.name,
    status,
    unexplained: misses,
    defects,
    failures,
    lowerBound: finding.lowerBound,
    least: isWhole && defects.length <= finding.lowerBound,
    seconds: Number(seconds.toFixed(6)),
    notes: notesOf(finding),
  };
}
