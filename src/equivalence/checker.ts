/**
 * Finds a vector on which an edge is 1, or proves that there is none. One plain miter does not end on a multiplier, so
 * inner nodes that are equal are merged first, from the inputs up (Kuehlmann and others, 2002).
 */

import type { Context } from "../sat/solver.js";
import { lowestLane } from "../simulation/simulate.js";
import { range } from "../support/collections.js";
import { Random } from "../support/random.js";
import { Classes } from "./classes.js";
import { areEqualNearby } from "./cuts.js";
import { type Edge, Graph, valueOn, ZERO } from "./graph.js";
import { Prover } from "./prover.js";

/** For each input 0 or -1. */
export type Vector = Int32Array;

const RANDOM_WORDS = 32;
/** Of those that have told nodes apart. */
const MOST_KEPT_WORDS = 256;
/** In the first round, for a pair of inner nodes and for a wanted edge. Each round has ten times as many. */
const [INNER_CONFLICTS, OUTER_CONFLICTS] = [100, 1000];

export class Checker implements Disposable {
  readonly graph = new Graph();
  private readonly random = new Random(1, "equivalence");
  private readonly prover: Prover;
  private words: Int32Array[] = [];
  private kept = 0;
  /** By node, the conflicts with which it has been looked at. */
  private readonly tried: number[] = [];

  constructor(readonly context: Context) {
    this.prover = new Prover(this.graph, context);
  }

  /** Random vectors, then those that the solver has found, 32 to a word. */
  get vectors(): readonly Int32Array[] {
    if (this.words.length === 0) this.words = range(0, RANDOM_WORDS).map((number) => this.randomWord(number % 4));
    return this.words;
  }

  /** A new input of the graph. The vectors so far get random values for it. */
  input(): Edge {
    this.words = this.words.map((word) => Int32Array.from([...word, this.random.word()]));
    return this.graph.input();
  }

  /** So many random words, after the latest that the solver has found, since those refute most. */
  sample(random: number, found: number): Int32Array[] {
    const last = (this.kept - 1) >> 5;
    const latest = range(0, Math.min(found, last + 1)).map((age) => RANDOM_WORDS + ((last - age) % MOST_KEPT_WORDS));
    return [...latest, ...range(0, random)].map((place) => this.vectors[place]);
  }

  /** The nodes so far are what later ones are merged into, and are not compared among themselves. */
  settle(): void {
    for (let node = this.tried.length; node < this.graph.size; node++) this.tried[node] = Infinity;
  }

  /** A vector that makes one of the edges 1, or null if none does. Nothing if that takes more than so many rounds. */
  async find(edges: readonly Edge[], rounds = Infinity): Promise<Vector | null | undefined> {
    const { graph, prover } = this;
    let open = edges.filter((edge) => graph.current(edge) !== ZERO);
    const shown = this.bySimulation(open);
    if (shown) return shown;
    for (let round = 0; round < rounds && open.length > 0; round++) {
      await this.sweep(open, INNER_CONFLICTS * 10 ** round);
      for (const edge of open) {
        const answer = await prover.canHold([graph.current(edge)], OUTER_CONFLICTS * 10 ** round);
        if (answer) return this.keep(prover.fill(this.randomVector()));
        if (answer === false) graph.merge(edge, ZERO);
      }
      open = open.filter((edge) => graph.current(edge) !== ZERO);
    }
    return open.length === 0 ? null : undefined;
  }

  /** The same for one edge by the solver alone, which is best where little is equal. */
  async findDirectly(edge: Edge, conflicts: number): Promise<Vector | null | undefined> {
    const answer = await this.prover.canHold([edge], conflicts);
    return answer ? this.keep(this.prover.fill(this.randomVector())) : answer === false ? null : undefined;
  }

  /** A vector that makes the edge 1, with few inputs that are. */
  async fewestOnes(edge: Edge): Promise<Vector | undefined> {
    const { prover, graph } = this;
    const low = new Set(graph.inputs.map((node) => 2 * node + 1));
    while (!(await prover.canHold([edge, ...low], Infinity))) {
      const blamed = edge === ZERO ? [] : prover.blamed([...low]);
      if (blamed.length === 0) return undefined;
      low.delete(blamed[blamed.length - 1]);
    }
    return prover.fill(new Int32Array(graph.inputs.length));
  }

  bySimulation(edges: readonly Edge[]): Vector | undefined {
    const { graph } = this;
    if (edges.length === 0) return undefined;
    const [cone, values] = [graph.cone(edges), new Int32Array(graph.size)];
    for (const word of this.vectors) {
      graph.simulate(cone, word, values);
      const lanes = edges.reduce((any, edge) => any | valueOn(values, edge), 0);
      if (lanes !== 0) return word.map((bits) => -((bits >>> lowestLane(lanes)) & 1));
    }
    return undefined;
  }

  /** After a time-out, without one. What is proved stays, and a solver that was cut short goes. */
  goOn(): void {
    this.context.watch.dropTimeout();
    this.prover[Symbol.dispose]();
  }

  [Symbol.dispose](): void {
    this.prover[Symbol.dispose]();
  }

  /** Merges what is equal in the cones of these edges. */
  async sweep(roots: readonly Edge[], conflicts = INNER_CONFLICTS): Promise<void> {
    const { graph, prover, tried, context } = this;
    const cone = graph.cone(roots.map((edge) => graph.current(edge)));
    const classes = new Classes(graph, cone, this.vectors);
    const [merged, room] = [new Uint8Array(graph.size), new Int32Array(2 * graph.size)];
    for (const node of cone) {
      if (graph.right[node] === 0) continue;
      const edge = graph.and(graph.left[node], graph.right[node]);
      graph.merge(2 * node, edge);
      merged[node] = Number(
        edge >> 1 < node && classes.candidateFor(edge >> 1) >> 1 === classes.candidateFor(node) >> 1,
      );
      if ((tried[edge >> 1] ?? 0) >= conflicts) continue;
      tried[edge >> 1] = conflicts;
      for (
        let candidate = classes.candidateFor(node);
        candidate >> 1 !== node;
        candidate = classes.candidateFor(node)
      ) {
        if (context.watch.due) await context.watch.pause();
        const other = graph.current(candidate);
        const differ =
          other !== edge && !areEqualNearby(graph, edge, other, room) && (await this.differ(edge, other, conflicts));
        if (differ === false) graph.merge(edge, other);
        merged[node] = Number(differ === false);
        if (!differ) break;
        classes.refine(this.around(this.keep(prover.fill(this.randomVector()))), merged);
      }
    }
  }

  private async differ(a: Edge, b: Edge, conflicts: number): Promise<boolean | undefined> {
    const answer = await this.prover.canHold([a, b ^ 1], conflicts);
    return answer === false ? this.prover.canHold([a ^ 1, b], conflicts) : answer;
  }

  /** Kinds 1 and 2 are mostly ones and mostly zeros, which is what wide gates need. */
  private randomWord(kind: number): Int32Array {
    const { random } = this;
    const word = new Int32Array(this.graph.inputs.length);
    for (let i = 0; i < word.length; i++) {
      const bits = random.word();
      word[i] =
        kind === 1 ? bits | random.word() | random.word() : kind === 2 ? bits & random.word() & random.word() : bits;
    }
    return word;
  }

  private randomVector(): Vector {
    const vector = new Int32Array(this.graph.inputs.length);
    for (let i = 0, bits = 0; i < vector.length; i++) {
      if ((i & 31) === 0) bits = this.random.word();
      vector[i] = -((bits >>> i) & 1);
    }
    return vector;
  }

  /** The vector, and others that differ from it in a few inputs. */
  private around(vector: Vector): Int32Array {
    const word = vector.slice();
    for (let lane = 1; lane < 32; lane++)
      for (let flips = 0; flips <= (lane * vector.length) >> 9; flips++)
        word[this.random.below(word.length)] ^= 1 << lane;
    return word;
  }

  /** Adds it to `vectors`, with others that are like it. */
  keepAround(vector: Vector): void {
    this.kept = (this.kept + 31) & ~31;
    this.keep(vector);
    this.words[RANDOM_WORDS + ((this.kept >> 5) % MOST_KEPT_WORDS)] = this.around(vector);
    this.kept += 31;
  }

  /** Adds it to `vectors`. */
  keep(vector: Vector): Vector {
    const [place, lane] = [RANDOM_WORDS + ((this.kept >> 5) % MOST_KEPT_WORDS), 1 << this.kept++];
    if (this.vectors.length === place) this.words.push(vector.slice());
    const word = this.words[place];
    for (let i = 0; i < word.length; i++) word[i] = (word[i] & ~lane) | (vector[i] & lane);
    return vector;
  }
}
