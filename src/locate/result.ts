/** What `locate` tells of a device, by name. */

import { describeSite } from "../circuit/cells.js";
import type { Circuit } from "../circuit/circuit.js";
import type { PinCircuit } from "../circuit/pins.js";
import type { Site, StatementKind } from "../circuit/site.js";
import type { Spot } from "../layout/layout.js";
import type { Status, Watch } from "../support/watch.js";
import type { Device, Dropped } from "../tester/device.js";
import { type Defect, defectName, netNamesOf } from "./defect.js";

export interface DefectCandidate {
  /** From 1, without gaps. Candidates that these vectors cannot tell apart share one. */
  readonly rank: number;
  /** `gate`: its output is wrong in some other way. Verilog source has the kinds of its statements. */
  readonly kind: "stuck-at" | "bridge" | "gate" | "chain" | StatementKind;
  /** `G16/0`, `G16->G22/1`, `G16 <- G40` (G40 overrides G16), `G16 & G40`, `G16 | G40`, a gate's, or `fifo.v:205:9`. */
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
  /** With DEF, in micrometres: a cell's corner or a port, or where a bridge's two nets run closest. */
  readonly at?: Spot;
  /** For a statement: where it is, and how it reads. `variable` is what a block may lack an assignment to. */
  readonly source?: Site["source"];
  readonly text?: string;
  readonly variable?: string;
  /** The row, from 1, by which the statement must have gone wrong, and the instance in which it did unless that is the top. */
  readonly firstCycle?: number;
  readonly instance?: string;
  /** What it gave there, and a value that would have served, such as `4'd9`. */
  readonly gave?: string;
  readonly needed?: string;
  /** If those are only some bits of a wide value, such as `127:64`. */
  readonly bits?: string;
  /** If the statement was not followed to the trace's end, so that it may explain more than is counted. */
  readonly unfinished?: true;
}

export interface LocatedDefect {
  readonly candidates: DefectCandidate[];
  /** The less likely candidates that the limit has cut. */
  readonly omitted: number;
  /** Whether bridges are left out, since more than the limit fit no better than a simpler defect. */
  readonly chanceBridges: boolean;
  /** On a large chip: set if bridges to nets outside the failures' cones are left out. */
  readonly farBridges?: true;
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
  /** Evidence that was left out, if any was. */
  readonly dropped?: readonly Dropped[];
  readonly seconds: number;
  readonly notes: string[];
}

/** @internal A candidate, and unless it is in a scan chain, the defect as the circuit numbers it. */
export type Listed = readonly [DefectCandidate, Defect?];

/** @internal What each way of locating gives. */
export interface Account extends Pick<LocateResult, "failures" | "unexplained" | "lowerBound" | "notes"> {
  readonly defects: readonly (Partial<Omit<LocatedDefect, "candidates">> & { readonly listed: readonly Listed[] })[];
  /** Whether the counts are of all the measurements. */
  readonly isCounted: boolean;
}

/** @internal */
export function named(
  circuit: PinCircuit,
  defect: Defect,
  rank: number,
  counts: Pick<DefectCandidate, "score" | "tfsf" | "tfsp" | "tpsf">,
): Listed {
  const [name, nets] = [defectName(circuit, defect), netNamesOf(circuit, defect)];
  const cell = defect.kind === "bridge" ? undefined : describeSite(circuit, defect.site);
  return [{ rank, kind: defect.kind, name, nets, ...(cell && { cell }), ...counts }, defect];
}

/** @internal For defects that act together, so that their failures cannot be told apart. */
export const evenShare = (failures: number, index: number, count: number): number =>
  Math.floor((failures + count - 1 - index) / count);

/** @internal One way of locating, on the circuit that it needs. */
export interface Locator {
  readonly circuit: Circuit;
  accounts(device: Device, limit: number, watch: Watch, longer: Watch): AsyncIterable<Account>;
}
