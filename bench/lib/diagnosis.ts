/** Diagnosis problems for the peers, and the comparison of answers. */

import type { Circuit } from "../../src/circuit/circuit.js";
import { modelBelow } from "../../src/circumscription/circ.js";
import { agreeingWith, type Circumscription } from "../../src/circumscription/theory.js";
import { encodePlainly } from "../../src/diagnosis/encodings/plain.js";
import { iscasManifest } from "../../src/files/catalog.js";
import { readCircuit } from "../../src/files/circuits.js";
import type { NamedEncoding } from "../../src/formats/theories/write.js";
import { randomObservation } from "../../src/injection/faults.js";
import { openContext } from "../../src/sat/backend.js";
import { solverFor } from "../../src/sat/cnf.js";
import { range } from "../../src/support/collections.js";
import { Watch } from "../../src/support/watch.js";
import type { Device } from "../../src/tester/device.js";
import { type Harness, type Runs, type Timed, upTo } from "./harness.js";

export interface Answer {
  readonly status: string;
  readonly size: number | null;
  readonly count: string | null;
  readonly best?: string[] | null;
  readonly seconds: number;
  readonly diagnoses: string[][];
}

export interface Instances {
  readonly path: string;
  readonly circuit: Circuit;
  readonly devices: Device[];
  readonly observations: string;
}

export const ISCAS85: readonly string[] = iscasManifest().circuits.map(({ name }) => name);

export async function instances(
  bench: Harness,
  names: readonly string[],
  count: number,
  draw: typeof randomObservation = randomObservation,
): Promise<Instances[]> {
  const all: Instances[] = [];
  for (const name of names) {
    const path = bench.data("iscas85", `${name}.bench`);
    const circuit = await readCircuit(path);
    const random = bench.random(name);
    const devices = range(1, count + 1).map((number) => draw(circuit, String(number), random));
    all.push({ path, circuit, devices, observations: bench.observations(circuit, devices) });
  }
  return all;
}

export function diagnoseAll(bench: Harness, all: readonly Instances[], ...flags: string[]): Runs<Answer> {
  return bench.ours<Answer>(
    all.map(({ path, observations }) => ["diagnose", path, observations, "--jobs", "1", ...flags]),
  );
}

export type Encoding = Circumscription & NamedEncoding;

/** The plain encoding, which is what `circdiag encode` writes. Making it is not part of any peer's time. */
export async function encoded(circuit: Circuit, device: Device): Promise<Encoding> {
  const theory = await encodePlainly(circuit, device, new Watch());
  return { ...theory, names: theory.members.map((gate) => circuit.gateNames[gate]) };
}

export async function* eachEncoding(all: readonly Instances[]): AsyncGenerator<Encoding> {
  for (const { circuit, devices } of all) for (const device of devices) yield await encoded(circuit, device);
}

export const words = (line: string): string[] => line.split(/\s+/).filter(Boolean);

/** The first `most` diagnoses by a peer. */
export function peerDiagnoses(
  bench: Harness,
  name: string,
  program: string,
  encoding: Encoding,
  most: number,
  timeout?: number,
): Timed & { sets: string[][] } {
  const { models, ...timed } = bench.solve(name, program, encoding, upTo(most), timeout);
  const { names } = encoding;
  return {
    ...timed,
    sets: models.map((atoms) => atoms.filter((atom) => atom <= names.length).map((atom) => names[atom - 1])),
  };
}

const key = (sets: readonly (readonly (string | number)[])[]): string =>
  sets
    .map((set) => set.map(String).sort().join(" "))
    .sort()
    .join("\n");

export const sameSets = (a: Parameters<typeof key>[0], b: Parameters<typeof key>[0]): boolean => key(a) === key(b);

/** Whether each set of gates is a minimal diagnosis, by two SAT calls on the plain encoding. */
export async function areMinimal(encoding: Encoding, sets: readonly (readonly string[])[]): Promise<boolean> {
  const atoms = new Map(encoding.names.map((name, i) => [name, i + 1]));
  using solver = await solverFor(encoding.cnf, await openContext(undefined, new Watch()), "queries");
  for (const set of sets) {
    const model = new Set(set.map((name) => atoms.get(name) as number));
    if (!(await solver.solve(agreeingWith(model, encoding.minimized))) || (await modelBelow(model, encoding, solver)))
      return false;
  }
  return true;
}
