/** The two ways in which a diagnosis problem is handed to `Factoring`. */
import { inputsOf } from "../../circuit/circuit.js";
import type { GateSet, Group } from "../answer/group.js";
import type { PartialList } from "../answer/partial-list.js";
import { Factoring, type Sample } from "../by-solver/backbone-split.js";
import { Proposer } from "../by-solver/proposer.js";
import { isConstant } from "../encodings/gate-clauses.js";
import { Expansion } from "./by-simulation/expansion.js";
import type { VectorEncoding } from "./evidence.js";
import type { VectorProblem } from "./problem.js";

function gateReader({ atoms }: Proposer): { gateOf(atom: number): number; faultyIn(sample: Sample): number[] } {
  const gates = new Map([...atoms].map(([gate, atom]) => [atom, gate]));
  const gateOf = (atom: number): number => gates.get(atom) as number;
  const list = [...gates.keys()].sort((a, b) => gateOf(a) - gateOf(b));
  const faultyIn = (sample: Sample): number[] => list.filter((atom) => sample[atom]).map(gateOf);
  return { gateOf, faultyIn };
}

/** For one vector with known inputs: factors the smallest sets of roots, and lets simulation fill in their cones. */
export async function factorRoots(problem: VectorProblem, roots: Proposer, partial: PartialList): Promise<Group> {
  const { circuit, cones } = problem;
  const { solver, structure } = roots;
  const { gateOf, faultyIn } = gateReader(roots);
  const feeding = new Map<number, number[]>();
  for (const [root, atom] of roots.atoms) {
    const nets: number[] = [];
    for (const node of cones.cone(root)) {
      for (const net of inputsOf(circuit, node))
        if (net >= circuit.inputCount && cones.rootOf[net] !== root) nets.push(net);
    }
    feeding.set(atom, nets);
  }
  // A fault inside a cone can open a path that the encoding left out as blocked.
  const [{ copy }] = (roots.encoding as VectorEncoding).copies.values();
  await copy.add([], [...feeding.values()].flat());
  const { literals } = copy;
  const expansion = new Expansion(problem);
  const variablesOf = (nets: number[]): number[] => [
    ...new Set(nets.filter((net) => !isConstant(literals[net])).map((net) => Math.abs(literals[net]))),
  ];
  const dependencies = new Map([...feeding].map(([atom, nets]) => [atom, variablesOf(nets)]));
  /** A root's set depends on the values that its cone reads alone, and few combinations of them ever occur. */
  const known = new Map<string, GateSet>();
  const keyOf = (sample: Sample, atom: number): string => {
    let key = `${atom} `;
    for (const variable of dependencies.get(atom) ?? []) key += sample[variable];
    return key;
  };
  const setsOf = async (sample: Sample, atoms: readonly number[]): Promise<GateSet[]> => {
    const keys = atoms.map((atom) => keyOf(sample, atom));
    const missing = atoms.filter((_, i) => !known.has(keys[i]));
    const sets = missing.length > 0 ? await expansion.sets(faultyIn(sample), missing.map(gateOf)) : [];
    for (const [i, set] of sets.entries()) known.set(keyOf(sample, missing[i]), set);
    return keys.map((key) => known.get(key) as GateSet);
  };
  return new Factoring({
    solver,
    structure,
    atoms: [...roots.atoms.values()],
    determined: true,
    dependencies: (atom) => dependencies.get(atom) ?? [],
    setsOf,
    onSample(sample) {
      const faulty = faultyIn(sample);
      partial.add(faulty, async () => [await expansion.sets(faulty)]);
    },
  }).run();
}

/** For any vectors: factors the smallest sets of gates, with every vector encoded. */
export async function factorGates(problem: VectorProblem, onFound: (sets: GateSet[]) => void): Promise<Group> {
  const classes = problem.model.classes(problem);
  const classOf = (gate: number): GateSet => classes.get(gate) as GateSet;
  using gates = await Proposer.create(problem, [...classes.keys()], true);
  if (!(await gates.proveSmallest())) throw new Error("a part of a diagnosable device has no diagnosis");

  const { solver, structure } = gates;
  const { gateOf, faultyIn } = gateReader(gates);
  return await new Factoring({
    solver,
    structure,
    atoms: [...gates.atoms.values()],
    determined: false,
    dependencies: () => [],
    setsOf: async (_, atoms) => atoms.map((atom) => classOf(gateOf(atom))),
    onSample: (sample) => onFound(faultyIn(sample).map(classOf)),
  }).run();
}
