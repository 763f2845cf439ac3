/** Making observations: the random ones of Xie et al., and those of devices with injected faults. */

import {
  type Circuit,
  faninCone,
  gatesOf,
  isSequential,
  netListOf,
  portsOf,
  type SequentialCircuit,
} from "../circuit/circuit.js";
import { type Fault, faultName, laneFault, simulateFaulty } from "../simulation/fault.js";
import { LANES, simulate } from "../simulation/simulate.js";
import { ascending, range } from "../support/collections.js";
import { InputError } from "../support/errors.js";
import type { Random } from "../support/random.js";
import { plural } from "../support/words.js";
import type { Device } from "../tester/device.js";
import { faultyTrace } from "./faulty-trace.js";

/** Random values on all inputs and outputs; a net that is both gets one value. */
export function randomObservation(circuit: Circuit, name: string, random: Random): Device {
  const nets = Int32Array.from(portsOf(circuit));
  return { name, vectors: 1, nets, values: Uint8Array.from(nets, () => random.word() >>> 31) };
}

export interface Injection {
  readonly faults: number;
  /** A fault model. */
  readonly model: { draw(gate: number, random: Random): Fault };
}

export interface Testing {
  readonly faults: number;
  readonly vectors: number;
  /** Keep the vectors that pass too, as long as one fails. */
  readonly keepPassing?: boolean;
}

export interface Drawn {
  readonly names: string[];
  /** Fills in every net from the inputs. False means that the values never settle. */
  simulate(values: Int32Array): boolean;
  /** If they are such, which is what a trace of cycles needs. */
  readonly faults?: readonly Fault[];
}

export const MOST_DRAWS = 200;
/** Faults that fewer than one random vector in so many reveals are drawn again. */
const RAREST_FAILURE = 256;

function respond(circuit: Circuit, drawn: Drawn, injection: Testing, random: Random): Uint8Array | undefined {
  const ports = portsOf(circuit);
  const rows = new Uint8Array(injection.vectors * ports.length);
  const [healthy, faulty] = [new Int32Array(circuit.size), new Int32Array(circuit.size)];
  let [kept, failures] = [0, 0];
  for (let tried = 0; kept < injection.vectors; tried += LANES) {
    if (tried > RAREST_FAILURE * (kept + 4)) return undefined;
    for (let net = 0; net < circuit.inputCount; net++) healthy[net] = faulty[net] = random.word();
    simulate(circuit, healthy);
    if (!drawn.simulate(faulty)) return undefined;
    const failing = circuit.outputs.reduce((lanes, net) => lanes | (healthy[net] ^ faulty[net]), 0);
    for (let lane = 0; lane < LANES && kept < injection.vectors; lane++) {
      const fails = (failing >>> lane) & 1;
      if (!fails && !injection.keepPassing) continue;
      for (let column = 0; column < ports.length; column++)
        rows[kept * ports.length + column] = (faulty[ports[column]] >>> lane) & 1;
      failures += fails;
      kept++;
    }
  }
  return failures > 0 ? rows : undefined;
}

/** With the healthy one, they fill a row of the wide simulator. */
const DRAWS_AT_ONCE = 127;

function tryOverTime<Faults extends Drawn>(
  circuit: SequentialCircuit,
  { vectors }: Testing,
  random: Random,
  draw: () => Faults | undefined,
): { drawn: Faults; values: Uint8Array } | undefined {
  const draws = range(0, DRAWS_AT_ONCE).flatMap(() => draw() ?? []);
  const found = faultyTrace(
    circuit,
    draws.map(({ faults = [] }) => faults.map(laneFault)),
    vectors,
    random,
  );
  return found && { drawn: draws[found.index], values: found.values };
}

/** Draws faults until some make the circuit fail on random vectors. */
export function drawUntilFailing<Faults extends Drawn>(
  circuit: Circuit,
  name: string,
  testing: Testing,
  random: Random,
  draw: () => Faults | undefined,
): Faults & { device: Device } {
  const tryOnce = (drawn?: Faults) => drawn && { drawn, values: respond(circuit, drawn, testing, random) };
  for (let tried = 0; tried < MOST_DRAWS; tried++) {
    const { drawn, values } =
      (isSequential(circuit) ? tryOverTime(circuit, testing, random, draw) : tryOnce(draw())) ?? {};
    if (!drawn || !values) continue;
    const nets = Int32Array.from(portsOf(circuit));
    return { ...drawn, device: { name, vectors: testing.vectors, nets, values, madeFor: netListOf(circuit) } };
  }
  throw new InputError(
    `no ${plural(testing.faults, "fault")} in ${MOST_DRAWS} draws made ${circuit.name} fail on random vectors`,
  );
}

/** Each call of the result draws faults at random gates. */
export function faultDrawer(circuit: Circuit, injection: Injection, random: Random): () => Drawn & { faults: Fault[] } {
  const live = faninCone(circuit, [...circuit.outputs, ...(circuit.memory?.next ?? [])]);
  const gates = gatesOf(circuit).filter((gate) => live[gate]);
  if (injection.faults > gates.length) {
    throw new InputError(
      `cannot inject ${plural(injection.faults, "fault")}: ${circuit.name} has ${plural(gates.length, "gate")} that an output depends on`,
    );
  }
  return () => {
    const faults = random
      .sample(gates, injection.faults)
      .sort(ascending)
      .map((gate) => injection.model.draw(gate, random));
    const simulate = (values: Int32Array): boolean => {
      simulateFaulty(circuit, values, faults);
      return true;
    };
    return { faults, names: faults.map((fault) => faultName(circuit, fault)), simulate };
  };
}

/** A device with faults at random gates, and random vectors on which it really fails. */
export function injectFaults(
  circuit: Circuit,
  name: string,
  injection: Injection & Testing,
  random: Random,
): { device: Device; faults: Fault[]; names: string[] } {
  return drawUntilFailing(circuit, name, injection, random, faultDrawer(circuit, injection, random));
}
