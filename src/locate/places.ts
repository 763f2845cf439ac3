/** Where defects can lie in a circuit, worked out once for all of its devices. */
import { type Circuit, gatesOf, inputsOf } from "../circuit/circuit.js";
import { GateNames } from "../circuit/gate-names.js";
import { type PinCircuit, STEM } from "../circuit/pins.js";
import { FAULT_MODELS } from "../diagnosis/fault-models/table.js";
import type { ProblemSource } from "../diagnosis/question/problem.js";
import { openContext } from "../sat/backend.js";
import type { Context } from "../sat/solver.js";
import { findSymptoms } from "../simulation/symptoms.js";
import { sum } from "../support/collections.js";
import { InputError, type Place } from "../support/errors.js";
import { didYouMean } from "../support/suggest.js";
import type { Watch } from "../support/watch.js";
import { quoted } from "../support/words.js";
import type { Device } from "../tester/device.js";
import { Likelihood } from "./likelihood.js";

export type NetPair = readonly [string, string];

export interface Places {
  readonly circuit: PinCircuit;
  /** The nodes that stand for whole nets, which are what a bridge joins. */
  readonly nets: Int32Array;
  /** If only these can be bridged. */
  readonly neighbours?: ReadonlyMap<number, readonly number[]>;
  /** Sites that are known to be good. */
  readonly healthy: ReadonlySet<number>;
  readonly likelihood: Likelihood;
}

/** By the nets that can be bridged, in a circuit without pins, their neighbours. */
export type Neighbours = ReadonlyMap<number, readonly number[]>;

/** Whether it is the net of a gate or an input, and no other name for one. */
export const isStem = ({ isGate, inputCount, netNames }: Circuit, net: number): boolean =>
  isGate[net] === 1 || (net < inputCount && netNames[net] !== "");

/** The gate or the input that drives a net of any name, or nothing for a constant. */
export function driverOf(plain: Circuit, name: string, place?: Place): number | undefined {
  let net = plain.netByName.get(name);
  if (net === undefined)
    throw new InputError(`${plain.name} has no net ${quoted(name)}.${didYouMean(name, plain.netByName.keys())}`, place);
  while (!isStem(plain, net) && inputsOf(plain, net).length === 1) [net] = inputsOf(plain, net);
  return isStem(plain, net) ? net : undefined;
}

export function neighboursOf(plain: Circuit, pairs: readonly NetPair[]): Neighbours {
  const sets = new Map<number, Set<number>>();
  for (const pair of pairs) {
    const [a, b] = pair.map((name) => driverOf(plain, name, { file: "--neighbours" }));
    if (a === undefined || b === undefined || a === b) continue;
    sets.set(a, (sets.get(a) ?? new Set<number>()).add(b));
    sets.set(b, (sets.get(b) ?? new Set<number>()).add(a));
  }
  return new Map(Array.from(sets, ([net, others]) => [net, [...others]]));
}

/** A pair can be bridged in four ways. */
export const likelihoodOf = (sites: number, nets: number, neighbours?: Neighbours): Likelihood =>
  new Likelihood(
    Math.max(1, sites),
    2 * (neighbours ? sum(Array.from(neighbours.values(), ({ length }) => length)) : nets ** 2),
    neighbours !== undefined,
  );

export function healthyIn(circuit: Circuit, good: readonly string[]): Set<number> {
  const names = good.length > 0 ? new GateNames(circuit) : undefined;
  return new Set(good.flatMap((name) => names?.gates(name, { file: "--healthy" }) ?? []));
}

export function placesIn(circuit: PinCircuit, pairs?: readonly NetPair[], good: readonly string[] = []): Places {
  const sites = gatesOf(circuit);
  const nets = Int32Array.from(sites.filter((site) => circuit.pins.readerOf[site] === STEM));
  const { plain, carried } = circuit.pins;
  const near = pairs && neighboursOf(plain, pairs);
  const neighbours =
    near && new Map(Array.from(near, ([net, others]) => [carried[net], others.map((other) => carried[other])]));
  const likelihood = likelihoodOf(sites.length, nets.length, near);
  return { circuit, nets, neighbours, healthy: healthyIn(circuit, good), likelihood };
}

/** The device as the exact searches take it, under the default fault model. */
export async function sourceOf(
  { circuit, healthy }: { readonly circuit: Circuit; readonly healthy: ReadonlySet<number> },
  device: Device,
  watch: Watch,
): Promise<[ProblemSource, Context]> {
  const symptoms = await findSymptoms(circuit, device, watch);
  return [
    { circuit, device, symptoms, model: FAULT_MODELS.any, healthy: [...healthy] },
    await openContext(undefined, watch),
  ];
}
