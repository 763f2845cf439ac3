/** Seeded instances for the experiments and the benchmark. */
import type { Circumscription } from "../circumscription/theory.js";
import { Cnf } from "../sat/cnf.js";
import { ascending, range } from "../support/collections.js";
import type { Random } from "../support/random.js";

/** Uniform random 3-CNF: three different atoms in each clause, each with a random sign. */
export function random3Cnf(atoms: number, ratio: number, random: Random): Cnf {
  const cnf = new Cnf(atoms);
  while (cnf.size < Math.round(atoms * ratio)) {
    const clause = new Set<number>();
    while (clause.size < 3) clause.add(1 + random.below(atoms));
    cnf.add([...clause].map((atom) => (random.below(2) ? atom : -atom)));
  }
  return cnf;
}

/** Random disjoint P and Z, with these shares of the atoms. */
export function randomSplit(cnf: Cnf, minimized: number, varying: number, random: Random): Circumscription {
  const atoms = random.sample(range(1, cnf.variables + 1), cnf.variables);
  const [p, z] = [minimized, minimized + varying].map((share) => Math.round(share * atoms.length));
  const part = (from: number, to?: number): number[] => atoms.slice(from, to).sort(ascending);
  return { cnf, minimized: part(0, p), varying: part(p, z), fixed: part(z) };
}

/** A configuration theory: a tree of mandatory, optional and alternative features, with rules across it. */
export function randomFeatureModel(features: number, random: Random): Cnf {
  const cnf = Cnf.of(features, [[1]]);
  for (let next = 2; next <= features; ) {
    const parent = 1 + random.below(next - 1);
    const children = range(next, Math.min(features + 1, next + 1 + random.below(4)));
    next += children.length;
    const kind = random.pick(["optional", "mandatory", "some", "one"]);
    for (const child of children) {
      cnf.add([-child, parent]);
      if (kind === "mandatory") cnf.add([-parent, child]);
      if (kind === "one") for (const other of children) if (other < child) cnf.add([-child, -other]);
    }
    if (kind === "some" || kind === "one") cnf.add([-parent, ...children]);
  }
  // Rules stay among the later features, which are seldom forced, so that the theory keeps its models.
  const late = (): number => features - random.below(features >> 1);
  for (let rule = 0; rule < features / 10; rule++)
    cnf.add([...new Set([-late(), late(), random.below(2) ? late() : -late()])]);
  return cnf;
}
