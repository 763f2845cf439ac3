import { type Circuit, faninCone, marking } from "../../circuit/circuit.js";
import { Cones, type Scope } from "../../circuit/dominators.js";
import type { Context } from "../../sat/solver.js";
import type { Device, Symptoms } from "../../tester/device.js";
import type { FaultModel } from "../fault-models/model.js";
import { PackedVectors } from "../vectors/packed.js";

/** What the structure-aware searches work on: a device, or an independent part of one. */
export interface Problem extends Scope {
  readonly model: FaultModel;
  readonly packed: PackedVectors;
  readonly context: Context;
  /** The live nodes, in order. A net outside them keeps its value in the evidence, whatever fails. */
  readonly nodes: readonly number[];
  readonly cones: Cones;
}

export interface ProblemSource {
  readonly circuit: Circuit;
  readonly device: Device;
  /** The vectors to explain. */
  readonly rows: readonly number[];
  readonly observed: readonly number[];
  /** Gates that are known to be good. */
  readonly healthy: readonly number[];
  readonly model: FaultModel;
  /** More nets whose logic is to be live. */
  readonly watched?: Iterable<number>;
}

/** The vectors that say something, the failing ones first. */
export function tellingRows({ failing, undecided }: Symptoms, { vectors }: Device, model: FaultModel): number[] {
  const rows = [...failing, ...undecided];
  if (!model.fixed || rows.length === 0) return rows;
  const taken = new Uint8Array(vectors);
  for (const row of rows) taken[row] = 1;
  for (let row = 0; row < vectors; row++) if (!taken[row]) rows.push(row);
  return rows;
}

export function scopeOf(
  circuit: Circuit,
  observed: readonly number[],
  healthy: readonly number[],
  watched: Iterable<number> = [],
): Scope {
  const live = faninCone(circuit, [...observed, ...watched]);
  const suspect = new Uint8Array(circuit.size);
  for (let net = circuit.inputCount; net < circuit.size; net++) suspect[net] = live[net] & circuit.isGate[net];
  for (const gate of healthy) suspect[gate] = 0;
  return { circuit, observed: marking(circuit, observed), live, suspect };
}

export function createProblem(
  { circuit, device, rows, observed, healthy, model, watched }: ProblemSource,
  context: Context,
): Problem {
  const scope = scopeOf(circuit, observed, healthy, watched);
  const { live } = scope;
  const nodes: number[] = [];
  for (let net = circuit.inputCount; net < circuit.size; net++) if (live[net]) nodes.push(net);
  return {
    ...scope,
    model,
    packed: new PackedVectors(circuit, device, rows, live, model.fixed),
    context,
    nodes,
    cones: new Cones(scope),
  };
}
