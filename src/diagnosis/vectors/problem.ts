import type { Cones } from "../../circuit/dominators.js";
import type { Problem } from "../question/problem.js";
import type { PackedVectors } from "./packed.js";

/** A device's vectors, or an independent part of them, as the methods of this folder need it. */
export interface VectorProblem extends Problem {
  readonly packed: PackedVectors;
  /** The live nodes, in order. A net outside them keeps its packed value, whatever fails. */
  readonly nodes: readonly number[];
  readonly cones: Cones;
  /** Whether every input is known and no unit has several gates, which the trees, the sweep and expansion need. */
  readonly isPlain: boolean;
}
