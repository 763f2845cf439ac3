/**
 * Vectors as a problem, and the choice among the methods for them. docs/algorithms.md has the whole picture.
 *
 * A smallest diagnosis has at most one gate in a cone, so the size is found among the roots alone. What follows
 * depends on what simulation can do with the vectors.
 */

import { faninCone } from "../../circuit/circuit.js";
import { Cones } from "../../circuit/dominators.js";
import { scopeOf } from "../../circuit/scope.js";
import { unitOf } from "../../circuit/units.js";
import type { Context } from "../../sat/solver.js";
import { type Group, singleton } from "../answer/group.js";
import { type Knowledge, noKnowledge } from "../answer/knowledge.js";
import { Proposer } from "../by-solver/proposer.js";
import { type Goal, isInOrder } from "../question/goal.js";
import { type Evidence, membersIn, type ProblemSource } from "../question/problem.js";
import { deepen } from "./by-simulation/deepening.js";
import { Expansion } from "./by-simulation/expansion.js";
import { VectorEvidence } from "./evidence.js";
import { fixedFaultSearch } from "./fixed-faults.js";
import { oneVectorByTree, smallestForOneVector } from "./one-vector.js";
import { PackedVectors } from "./packed.js";
import type { VectorProblem } from "./problem.js";
import { type Answer, type Search, searchSmallest } from "./search.js";
import { severalVectorsByTree, smallestForSeveralVectors } from "./several-vectors.js";

export function bySolver(search: Search): Promise<Answer> {
  const { isPlain, rows } = search.problem;
  return isPlain && rows.length === 1 ? smallestForOneVector(search) : smallestForSeveralVectors(search);
}

async function smallestDiagnoses(search: Search): Promise<Answer> {
  const { isPlain, rows } = search.problem;
  return (isPlain && (await (rows.length === 1 ? oneVectorByTree : severalVectorsByTree)(search))) || bySolver(search);
}

/** The expansions of minimal sets of roots, for as long as simulation can make them. */
async function* expandedRoots(problem: VectorProblem): AsyncGenerator<Group> {
  using roots = await Proposer.create(problem, problem.cones.roots);
  const expansion = new Expansion(problem);
  for (let found = await roots.minimal(); found; found = await roots.minimal()) {
    const groups = Expansion.isPossible(problem, found.length) ? await expansion.groups(found) : [];
    if (groups.length === 0) return;
    yield* groups;
    roots.block(singleton(found));
  }
}

/** One minimal diagnosis. The gates of the wrong nets are always a diagnosis, and seldom far from a minimal one. */
async function firstDiagnosis(problem: VectorProblem, maxSize: number): Promise<number[] | undefined> {
  const { packed, cones, suspect } = problem;
  const wrong = new Set<number>();
  for (let word = 0; word < packed.words; word++) for (const net of packed.frame(word).wrong.keys()) wrong.add(net);
  using roots = await Proposer.create(problem, cones.roots);
  const found = await roots.minimal(
    [...wrong].every((net) => suspect[net]) ? Array.from(wrong, (net) => unitOf(problem.circuit, net)) : undefined,
  );
  return found && found.length > maxSize ? await roots.smallest(maxSize) : found;
}

async function* search(this: VectorProblem, goal: Goal, known: Knowledge): AsyncGenerator<Group> {
  if (this.rows.length === 0) {
    known.size = 0;
    yield [];
  } else if (this.model.fixed) yield* fixedFaultSearch(this, goal, known);
  else if (goal.mode === "first") {
    const gates = await firstDiagnosis(this, goal.maxSize);
    if (gates) yield singleton(gates);
  } else if (isInOrder(goal)) yield* searchSmallest(this, this.cones.roots, goal, known, smallestDiagnoses);
  else if (this.isPlain) yield* expandedRoots(this);
}

async function someSingle(this: VectorProblem): Promise<number | undefined> {
  for await (const { found } of deepen(this, membersIn(this), 1, noKnowledge())) if (found) return found[0];
  return undefined;
}

function evidence(this: VectorProblem): Evidence {
  return new VectorEvidence(this);
}

/** The vectors that say something, the failing ones first. */
function tellingRows({ symptoms: { failing, undecided }, device: { vectors }, model }: ProblemSource): number[] {
  const rows = [...failing, ...undecided];
  if (!model.fixed || rows.length === 0) return rows;
  const taken = new Uint8Array(vectors);
  for (const row of rows) taken[row] = 1;
  for (let row = 0; row < vectors; row++) if (!taken[row]) rows.push(row);
  return rows;
}

const METHODS = { search, someSingle, evidence, numberOf: (row: number): number => row + 1 };

export function vectorProblem(source: ProblemSource, context: Context): VectorProblem {
  const { circuit, device, symptoms, model, healthy, rows = tellingRows(source), watched = [] } = source;
  const live = faninCone(circuit, [...symptoms.observed, ...watched]);
  const scope = scopeOf(circuit, symptoms.observed, live, healthy);
  const nodes: number[] = [];
  for (let net = circuit.inputCount; net < circuit.size; net++) if (live[net]) nodes.push(net);
  const packed = new PackedVectors(circuit, device, rows, live, model.fixed);
  const [cones, isPlain] = [new Cones(scope), packed.closed && scope.freed.size === 0];
  return { ...source, ...scope, ...METHODS, context, rows: packed.rows, packed, nodes, cones, isPlain };
}
