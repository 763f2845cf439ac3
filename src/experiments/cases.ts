/** Instances that several experiments share. Each is drawn from a stream of its own, so any shard can make it alone. */
import type { Circuit } from "../circuit/circuit.js";
import { overTime } from "../circuit/memory.js";
import { encodePlainly } from "../diagnosis/encodings/plain.js";
import { readCircuit } from "../files/circuits.js";
import { readTheory } from "../files/theories.js";
import { randomObservation } from "../injection/faults.js";
import type { Cnf } from "../sat/cnf.js";
import { range } from "../support/collections.js";
import { InputError } from "../support/errors.js";
import { Random } from "../support/random.js";
import { Watch } from "../support/watch.js";
import type { Case, Labels, Settings } from "./experiment.js";
import { random3Cnf, randomSplit } from "./instances.js";

export type Source = Pick<Case, "labels" | "load">;

export interface Formula {
  readonly labels: Labels;
  make(): Cnf | Promise<Cnf>;
}

const SHARES = [0.1, 0.3, 0.5];

export function* observations(name: string, path: string, count: number, { seed }: Settings): Generator<Source> {
  let circuit: Circuit | undefined;
  for (const number of range(1, count + 1)) {
    yield {
      labels: { family: name, instance: String(number) },
      async load() {
        circuit ??= overTime(await readCircuit(path), false);
        const device = randomObservation(circuit, String(number), new Random(seed, `${name} ${number}`));
        const theory = await encodePlainly(circuit, device, new Watch());
        const varying = range(theory.minimized.length + 1, theory.cnf.variables + 1);
        return { theory: { ...theory, varying }, diagnosis: { circuit, device } };
      },
    };
  }
}

export interface Grid {
  readonly atoms: readonly number[];
  readonly ratios: readonly number[];
  readonly each: number;
}

export const describeGrid = ({ atoms, ratios, each }: Grid): string =>
  `${each} random 3-CNF for each of ${atoms.length > 6 ? `${atoms[0]}, ${atoms[1]}, … ${atoms.at(-1)}` : atoms.join(", ")} atoms and the ratios ${ratios.join(", ")}`;

export function randomFormulas(grid: Grid, { seed }: Settings): Formula[] {
  return grid.atoms.flatMap((atoms) =>
    grid.ratios.flatMap((ratio) =>
      range(1, grid.each + 1).map((number) => {
        const instance = `${atoms}-${ratio}-${number}`;
        return {
          labels: { family: "random", instance, atoms, ratio },
          make: () => random3Cnf(atoms, ratio, new Random(seed, instance)),
        };
      }),
    ),
  );
}

/** A file's family is the folder that it lies in. */
export function folderFormulas(files: ReadonlyMap<string, string>): Formula[] {
  return [...files].map(([name, path]) => ({
    labels: { family: name.slice(0, name.lastIndexOf("/")), instance: name.slice(name.lastIndexOf("/") + 1) },
    async make() {
      const theory = await readTheory(path);
      if (theory.isText || theory.roles || theory.soft)
        throw new InputError("the experiments take plain DIMACS CNF", { file: path });
      return theory.cnf;
    },
  }));
}

/** Each formula under the paper's nine choices of |P| and |Z|, or with `diagonal` only those where they are equal. */
export function* splits(formulas: readonly Formula[], { seed }: Settings, diagonal = false): Generator<Source> {
  for (const { labels, make } of formulas) {
    for (const [p, z] of SHARES.flatMap((first) => (diagonal ? [first] : SHARES).map((second) => [first, second]))) {
      const load = async () => ({
        theory: randomSplit(await make(), p, z, new Random(seed, `${labels.instance} ${p} ${z}`)),
      });
      yield { labels: { ...labels, p, z }, load };
    }
  }
}
