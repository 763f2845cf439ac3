/** The physical defects that `locate` tells apart, on a circuit with its pins. */

import type { PinCircuit } from "../circuit/pins.js";
import type { FaultModel } from "../diagnosis/fault-models/model.js";

/** In the order of the kernel's `aggressors`. Under `<-` the other net overrides the site's. */
export const BRIDGES = ["&", "|", "<-"] as const;
export type Joint = (typeof BRIDGES)[number];

export type Defect =
  | { readonly kind: "stuck-at"; readonly site: number; readonly value: 0 | 1 }
  | Bridge
  /** It is wrong on whichever vectors that helps. */
  | { readonly kind: "gate"; readonly site: number };

export interface Bridge {
  readonly kind: "bridge";
  readonly site: number;
  readonly other: number;
  readonly joint: Joint;
}

/** How a defect's simulation differs from the measurements, in bits. */
export interface Mismatch {
  /** They fail on the tester alone. */
  readonly misses: number;
  /** They fail in simulation alone. */
  readonly extras: number;
}

export interface Fit extends Mismatch {
  readonly defect: Defect;
  /** What it leaves to chance: on which vectors it acts, and failures that hang on an unknown input. In bits. */
  readonly freedom: number;
}

export const nodesOf = (defect: Defect): number[] =>
  defect.kind === "bridge" ? [defect.site, defect.other] : [defect.site];

/** The nodes whose values it changes. */
export const victimsOf = (defect: Defect): number[] =>
  defect.kind === "bridge" && defect.joint !== "<-" ? nodesOf(defect) : [defect.site];

export const netNamesOf = ({ pins }: PinCircuit, defect: Defect): string[] =>
  nodesOf(defect).map((node) => pins.plain.netNames[pins.netOf[node]]);

export function defectName(circuit: PinCircuit, defect: Defect): string {
  if (defect.kind === "bridge") return netNamesOf(circuit, defect).join(` ${defect.joint} `);
  return circuit.gateNames[defect.site] + (defect.kind === "stuck-at" ? `/${defect.value}` : "");
}

/** What a member of the stuck-at model or of the free one is. */
export function defectOf(model: FaultModel, member: number): Defect {
  const site = model.gateOf(member);
  return model.fixed
    ? { kind: "stuck-at", site, value: model.behaviourOf(member).gives(0) ? 1 : 0 }
    : { kind: "gate", site };
}
