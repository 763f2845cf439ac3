/** What `locate` tells of a device, by name. */

import { describeSite } from "../circuit/cells.js";
import type { Status } from "../support/watch.js";
import { formatNumber, plural } from "../support/words.js";
import type { Device } from "../tester/device.js";
import type { ScanTest } from "../tester/scan.js";
import type { BrokenChains } from "./chains.js";
import { type Defect, defectName, netNamesOf } from "./defect.js";
import type { Traced } from "./over-time.js";
import type { Places } from "./places.js";
import type { CountedRanking, Totals } from "./totals.js";

export interface DefectCandidate {
  /** From 1, without gaps. Candidates that these vectors cannot tell apart share one. */
  readonly rank: number;
  /** `gate`: its output is wrong in some other way. */
  readonly kind: "stuck-at" | "bridge" | "gate" | "chain";
  /** `G16/0`, `G16->G22/1`, `G16 <- G40` (G40 overrides G16), `G16 & G40`, `G16 | G40`, or a gate's. */
  readonly name: string;
  readonly nets: string[];
  /** At a library's cell, its type and pin: `NAND2_X1 pin A2`. */
  readonly cell?: string;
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
  /** For a stuck scan chain: the lowest and the highest position at which it can be, counted from its output. */
  readonly range?: { readonly chain: string; readonly from: number; readonly to: number };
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
  readonly totals: Totals | undefined;
  /** If these are to blame, and not the logic. */
  readonly chains: BrokenChains | undefined;
  /** In place of those two, for a trace of cycles. */
  readonly traced: Traced | undefined;
  readonly limit: number;
  /** For a device that passes: the outputs without a value. */
  readonly unmeasured: number;
}

const MOST_RANKS = 10;

type Listed = [DefectCandidate, Defect];
type Counts = Pick<DefectCandidate, "score" | "tfsf" | "tfsp" | "tpsf">;

function named({ circuit }: Places, defect: Defect, rank: number, counts: Counts): Listed {
  const [name, nets] = [defectName(circuit, defect), netNamesOf(circuit, defect)];
  const cell = defect.kind === "bridge" ? undefined : describeSite(circuit, defect.site);
  return [{ rank, kind: defect.kind, name, nets, ...(cell && { cell }), ...counts }, defect];
}

/** For defects that act together, so that their failures cannot be told apart. */
const evenShare = (failures: number, index: number, count: number): number =>
  Math.floor((failures + count - 1 - index) / count);

/** Whole ranks, as long as they fit in the limit. The first is never cut. */
function listedOf(places: Places, entry: CountedRanking, failures: number, limit: number): Listed[] {
  const { likelihood } = places;
  const { fits, share } = entry;
  const bits = fits.map((fit) => likelihood.bits(fit, failures));
  const keys = fits.map(({ defect, misses, extras }, i) => [defect.kind, misses, extras, bits[i].toFixed(2)].join());
  const starts = [...fits.keys()].filter((i) => keys[i] !== keys[i - 1]);
  const [best] = fits;
  const agreement = (failures - best.misses) / (failures + best.extras);
  const listed: Listed[] = [];
  let rank = 0;
  for (const [i, start] of starts.entries()) {
    const equals = fits.slice(start, starts[i + 1]);
    if (i > 0 && limit < Infinity && (listed.length + equals.length > limit || rank === MOST_RANKS)) continue;
    rank++;
    const score = Number((agreement * 2 ** Math.min(0, bits[0] - bits[start])).toPrecision(3));
    for (const { defect, misses, extras } of equals) {
      const tfsf = Math.max(0, share + best.misses - misses);
      listed.push(named(places, defect, rank, { score, tfsf, tfsp: misses, tpsf: extras }));
    }
  }
  return listed;
}

/** @internal For each defect in the logic, its candidates. */
export function candidatesIn(places: Places, { totals, chains, traced, limit }: Finding): Listed[][] {
  if (totals && !chains) return totals.entries.map((entry) => listedOf(places, entry, totals.failures, limit));
  const { defects = [], failures = 0 } = traced ?? {};
  return defects.map((equals, i) =>
    equals.map((defect) =>
      named(places, defect, 1, { score: 1, tfsf: evenShare(failures, i, defects.length), tfsp: 0, tpsf: 0 }),
    ),
  );
}

function notesOf({ status, totals, chains, traced, device, unmeasured }: Finding): string[] {
  const notes: string[] = [];
  if (status !== "complete")
    notes.push(`The search ${status === "timeout" ? "timed out" : "was interrupted"}: this is the best that it had.`);
  if (!chains && totals && totals.vectors < device.vectors)
    notes.push(`The counts cover ${formatNumber(totals.vectors)} of ${plural(device.vectors, "vector")}.`);
  if (traced?.isFaulty && traced.failures === 0 && status === "complete")
    notes.push("No bit is certainly wrong, but no healthy circuit gives them all, whatever its unknown values are.");
  if (traced?.isFaulty) notes.push("Bridges are not looked for in a trace of cycles.");
  if (unmeasured > 0) notes.push(`${plural(unmeasured, "output was", "outputs were")} never measured.`);
  return notes;
}

function chainDefects({ ranges, failures, misses, extras }: BrokenChains, { chains }: ScanTest): LocatedDefect[] {
  const explained = failures - misses;
  const score = Number((explained / (failures + extras)).toPrecision(3));
  return ranges.map((faults, i) => {
    const { name, input, cells } = chains[faults[0].chain];
    const tfsf = evenShare(explained, i, ranges.length);
    const candidates = faults.map(({ position, shown }): DefectCandidate => {
      const cell = cells[position] ?? { ...cells[position - 1], name: input, state: input };
      const counts = { score, tfsf, tfsp: misses, tpsf: extras };
      return {
        rank: 1,
        kind: "chain",
        name: `${cell.name}/${shown ^ Number(cell.inverted)}`,
        nets: [cell.state],
        ...counts,
      };
    });
    const range = { chain: name, from: faults[0].position, to: faults[faults.length - 1].position };
    return { candidates, omitted: 0, chanceBridges: false, range };
  });
}

function logicDefects(places: Places, finding: Finding): LocatedDefect[] {
  return candidatesIn(places, finding).map((listed, i) => {
    const { fits = listed, hasChanceBridges = false } = finding.totals?.entries[i] ?? {};
    const candidates = listed.map(([candidate]) => candidate);
    return { candidates, omitted: fits.length - listed.length, chanceBridges: hasChanceBridges };
  });
}

function countsOf({
  device,
  totals,
  chains,
  traced,
  lowerBound,
}: Finding): Pick<LocateResult, "failures" | "unexplained" | "lowerBound"> {
  // The logic's bound knows nothing of chains, nor a trace's of the wired bridges that have two sites.
  if (chains) return { failures: chains.failures, unexplained: chains.misses, lowerBound: 1 };
  if (traced) {
    const { failures, defects } = traced;
    return {
      failures,
      unexplained: defects.length > 0 ? 0 : failures,
      lowerBound: Math.ceil(defects.length / 2) || Math.sign(failures),
    };
  }
  const shifted = device.scan?.shiftFailures.length ?? 0;
  return { failures: (totals?.failures ?? 0) + shifted, unexplained: (totals?.misses ?? 0) + shifted, lowerBound };
}

/** @internal */
export function resultOf(places: Places, finding: Finding): LocateResult {
  const { device, status, totals, chains, traced, seconds } = finding;
  const { failures, unexplained, lowerBound } = countsOf(finding);
  const defects = chains ? chainDefects(chains, device.scan as ScanTest) : logicDefects(places, finding);
  const isCounted = traced
    ? defects.length > 0 || !(traced.isFaulty || status !== "complete")
    : chains !== undefined || totals?.vectors === device.vectors;
  const isWhole = isCounted && unexplained === 0;
  return {
    device: device.name,
    status,
    unexplained,
    defects,
    failures,
    lowerBound,
    least: isWhole && defects.length <= lowerBound,
    seconds: Number(seconds.toFixed(6)),
    notes: notesOf(finding),
  };
}
