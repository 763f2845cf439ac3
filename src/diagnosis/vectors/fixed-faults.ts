/**
 * Diagnosis under a fixed fault model, where a fault acts on every vector, so passing vectors count too.
 *
 * The smallest diagnoses come from a tree by simulation, which settles a few faults in milliseconds. If it does not end
 * soon, the solver joins in, and they take turns by effort until one has the answer: neither can tell in advance
 * whether it will be the faster. Both look at one fault of each class.
 */

import { marking } from "../../circuit/circuit.js";
import { metered } from "../../sat/solver.js";
import { ascending } from "../../support/collections.js";
import { anyOf, type Factor, type FlatGroup, type GateSet, type Group, tidied } from "../answer/group.js";
import type { Knowledge } from "../answer/knowledge.js";
import { remainingBySize } from "../by-solver/minimal.js";
import { Proposer } from "../by-solver/proposer.js";
import { type Goal, isInOrder } from "../question/goal.js";
import { deepen } from "./by-simulation/deepening.js";
import { independentParts } from "./parts.js";
import type { VectorProblem } from "./problem.js";
import { type Answer, boundsOf, type Search, searchSmallest } from "./search.js";
import { STEPS_PER_EFFORT } from "./upper-bound.js";

type Classes = ReadonlyMap<number, number[]>;

/** The tree's steps before the solver joins in, and after that for each of the solver's. */
const HEAD_START = 12_000_000;
const SHARE = 3;
/** A part with more sets is streamed, not held. */
const MOST_LISTED = 20_000;

class TreeHasEnded extends Error {}

const groupOf = (classes: Classes, faults: readonly number[]): FlatGroup =>
  faults.map((fault) => classes.get(fault) as GateSet);

/** Proves the size, and lists each independent part alone, so that their sets multiply. */
export async function byParts(search: Search, classes: Classes): Promise<Answer> {
  const { problem, partial } = search;
  const { model, circuit } = problem;
  using whole = await Proposer.create(problem, [...classes.keys()]);
  const first = await whole.proveSmallest(boundsOf(search));
  if (!first) return [];
  const keep = (faults: readonly number[]): void => partial.add(faults, () => [groupOf(classes, faults)]);
  const involved = await whole.involved(first, keep);
  const factors: Factor[] = [];
  for (const part of independentParts(problem, marking(circuit, model.gatesOf(involved)))) {
    const isOwn = (fault: number): boolean => part.suspect[model.gateOf(fault)] === 1;
    const others = first.filter((fault) => !isOwn(fault));
    using own = await Proposer.create(part, involved.filter(isOwn));
    const groups: FlatGroup[] = [];
    for await (const found of own.allAsSmall(await own.proveSmallest())) {
      if (groups.push(groupOf(classes, found)) > MOST_LISTED) return remainingBySize(problem, [], first.length);
      keep([...others, ...found].sort(ascending));
    }
    factors.push(...anyOf(tidied(groups)));
  }
  return [factors];
}

async function smallestFaults(search: Search, classes: Classes): Promise<Answer> {
  const { problem, goal, known, partial, upper } = search;
  const tree = deepen(problem, [...classes.keys()], goal.maxSize, known);
  const groups: FlatGroup[] = [];
  let hasGivenUp = false;
  const advance = async (steps: number): Promise<void> => {
    for (let left = steps; left > 0 && !hasGivenUp; ) {
      const { done, value: turn } = await tree.next();
      if (done && turn) throw new TreeHasEnded();
      if (done) hasGivenUp = true;
      else {
        const { found } = turn;
        if (found) groups.push(groupOf(classes, found));
        if (found) partial.add(found, () => [groupOf(classes, found)]);
        left -= turn.steps;
        await partial.spend(turn.steps / STEPS_PER_EFFORT);
        await upper.keepUp(turn.steps / STEPS_PER_EFFORT / SHARE);
      }
    }
  };
  let isRacing = true;
  try {
    await advance(HEAD_START);
    const context = metered(problem.context, (effort) =>
      isRacing ? advance(effort * STEPS_PER_EFFORT * SHARE) : undefined,
    );
    return await byParts({ ...search, problem: { ...problem, context } }, classes);
  } catch (error) {
    if (error instanceof TreeHasEnded) return tidied(groups);
    throw error;
  } finally {
    isRacing = false;
    await tree.return(false);
  }
}

/** Some vector must be failing or undecided, and those must come first. */
export function fixedFaultSearch(problem: VectorProblem, goal: Goal, known: Knowledge): AsyncGenerator<Group> {
  const classes = problem.model.classes(problem);
  // Single faults cost nothing to list, and are the likeliest, so they come first in any order.
  const first = isInOrder(goal) ? goal : { ...goal, maxSize: 1 };
  return searchSmallest(problem, [...classes.keys()], first, known, (search) => smallestFaults(search, classes));
}
