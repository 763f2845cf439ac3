/**
 * From a minimal set of roots to the diagnoses that it stands for: those with one gate in each root's cone. Each of
 * them is minimal too, since a smaller one would lift to a smaller set of roots. All inputs must be known.
 *
 * With one vector every root is inverted, and a gate can stand in for its root if inverting it inverts the root. With
 * several, a vector may be explained by more than one inversion of the roots, and a pick of gates must serve one on each vector.
 */
import { Sensitivity } from "../../../simulation/sensitivity.js";
import { evaluate } from "../../../simulation/simulate.js";
import { ascending, groupBy } from "../../../support/collections.js";
import type { FlatGroup, GateSet } from "../../answer/group.js";
import type { VectorProblem } from "../problem.js";
import { MOST_TRIED_GATES, Replay } from "./replay.js";

/** One choice of the roots to invert, on one word of vectors. */
interface Inversion {
  readonly word: number;
  readonly explained: number;
  /** For each root and each suspect of its cone, the lanes in which that gate can do what this inversion asks. */
  readonly able: readonly Int32Array[];
}

export class Expansion {
  private readonly replay: Replay;
  private readonly sensitivity: Sensitivity;

  constructor(private readonly problem: VectorProblem) {
    this.replay = new Replay(problem);
    this.sensitivity = new Sensitivity(problem.circuit, problem.live, problem.context.watch);
  }

  static isPossible({ isPlain, packed }: VectorProblem, size: number): boolean {
    return isPlain && (packed.count === 1 || size <= MOST_TRIED_GATES);
  }

  /** For one vector: the sets of the `wanted` roots, when all of `roots` are inverted. */
  async sets(roots: readonly number[], wanted = roots): Promise<GateSet[]> {
    const { packed, cones, suspect } = this.problem;
    const frame = packed.frame(0);
    const sets: GateSet[] = [];
    for (const _ of this.replay.inversions(frame, roots)) {
      for (const root of wanted) {
        const cone = cones.cone(root);
        const lanes = await this.sensitivity.of(cone, frame.values);
        const set: number[] = [];
        for (const net of cone) if (suspect[net] && lanes[net] & 1) set.push(net);
        sets.push(set);
      }
      break;
    }
    return sets;
  }

  async groups(roots: readonly number[]): Promise<FlatGroup[]> {
    const { packed, cones, suspect } = this.problem;
    if (packed.count === 1) return [await this.sets(roots)];
    const members = roots.map((root) => [...cones.cone(root)].filter((net) => suspect[net]));
    const inversions = await this.inversionsOf(roots, members);
    const effect = (i: number, index: number): string =>
      inversions.map(({ able, explained }) => able[i][index] & explained).join();
    const classes = members.map((gates, i) => [...groupBy(gates.keys(), (index) => effect(i, index)).values()]);
    const lanes = Int32Array.from({ length: packed.words }, (_, word) => packed.frame(word).lanes);
    const coversAll = (left: Int32Array): boolean => {
      const missing = lanes.slice();
      for (let w = 0; w < inversions.length; w++) missing[inversions[w].word] &= ~left[w];
      return missing.every((word) => word === 0);
    };
    /** `left` holds, for each inversion, the lanes that it still explains with the picks so far. */
    const pickFrom = async (i: number, left: Int32Array): Promise<FlatGroup[]> => {
      if (i === roots.length) return [[]];
      const { watch } = this.problem.context;
      if (watch.due) await watch.pause();
      const outcomes = new Map<string, { left: Int32Array; gates: number[] }>();
      for (const indices of classes[i]) {
        const next = left.map((word, w) => word & inversions[w].able[i][indices[0]]);
        if (!coversAll(next)) continue;
        const key = i === roots.length - 1 ? "" : next.join();
        const before = outcomes.get(key)?.gates ?? [];
        outcomes.set(key, { left: next, gates: before.concat(indices.map((index) => members[i][index])) });
      }
      const groups: FlatGroup[] = [];
      for (const outcome of outcomes.values()) {
        outcome.gates.sort(ascending);
        for (const rest of await pickFrom(i + 1, outcome.left)) groups.push([outcome.gates, ...rest]);
      }
      return groups;
    };
    const explained = Int32Array.from(inversions, (inversion) => inversion.explained);
    return pickFrom(0, explained);
  }

  private async inversionsOf(roots: readonly number[], members: readonly number[][]): Promise<Inversion[]> {
    const { circuit, packed, cones, context } = this.problem;
    const inversions: Inversion[] = [];
    for (let word = 0; word < packed.words; word++) {
      const frame = packed.frame(word);
      for (const explained of this.replay.inversions(frame, roots)) {
        if (context.watch.due) await context.watch.pause();
        if (explained === 0) continue;
        const able: Int32Array[] = [];
        for (const [i, root] of roots.entries()) {
          const inverted = (evaluate(circuit, root, frame.values) ^ frame.values[root]) & explained;
          const lanes = inverted === 0 ? undefined : await this.sensitivity.of(cones.cone(root), frame.values);
          able.push(Int32Array.from(members[i], (gate) => (lanes ? lanes[gate] | ~inverted : -1)));
        }
        inversions.push({ word, explained, able });
      }
    }
    return inversions;
  }
}
