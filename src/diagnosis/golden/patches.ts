/**
 * New functions for the gates of a diagnosis that make the draft equal to the golden design. They are guessed from
 * vectors, and each guess that the solver refutes adds one. It takes single gates of a circuit without cycles.
 */

import { type Circuit, fanoutCone, inputsOf, Op } from "../../circuit/circuit.js";
import { valueOn } from "../../equivalence/graph.js";
import { evaluate } from "../../simulation/simulate.js";
import { ascending, range } from "../../support/collections.js";
import type { FlatGroup } from "../answer/group.js";
import type { Comparison, Duty } from "./comparison.js";
import { type Formula, formulasFor, type Need, wordOf } from "./formulas.js";
import { type Patch, Patched } from "./patched.js";

export interface Means {
  canRead(net: number): boolean;
  /** Whether a gate for which nothing small is found may take a net of the golden design. */
  readonly copies?: boolean;
}

const [RANDOM_WORDS, FOUND_WORDS] = [16, 32];
/** Of the gates that are still open while one is chosen. What the others reach is left out of its need. */
const MOST_OPEN = 4;
const [MOST_GUESSES, MOST_CHOICES, MOST_GATES, MOST_NODES] = [48, 4, 100, 24];

/** A gate over the nets that have names. Of a large expression it keeps only those nets. */
export function formulaOf(circuit: Circuit, gate: number): Formula {
  const isOwn = (net: number): boolean => net >= circuit.inputCount && !circuit.netNames[net];
  const nodes = new Set([gate]);
  for (const net of nodes) if (net === gate || isOwn(net)) for (const input of inputsOf(circuit, net)) nodes.add(input);
  const isIdle = (net: number, reader: number): boolean =>
    isOwn(net) &&
    inputsOf(circuit, net).length === 0 &&
    (evaluate(circuit, net, new Int32Array(0)) !== 0) === circuit.op[reader] <= Op.Nand;
  const whole = (at: number): Formula => ({
    op: circuit.op[at],
    inputs: [...inputsOf(circuit, at)].flatMap((net) => (isIdle(net, at) ? [] : isOwn(net) ? whole(net) : net)),
  });
  return nodes.size <= MOST_NODES
    ? whole(gate)
    : {
        op: Op.And,
        inputs: [...nodes]
          .slice(1)
          .filter((net) => !isOwn(net))
          .slice(0, 1),
      };
}

/** By their distance, whichever way the wires run. */
export function nearestFirst({ fanin, fanout, size }: Circuit, gate: number): number[] {
  const [found, isFound] = [[gate], new Uint8Array(size).fill(1, gate, gate + 1)];
  for (const net of found)
    for (const { start, items } of [fanin, fanout])
      for (let pin = start[net]; pin < start[net + 1]; pin++)
        if (isFound[items[pin]]++ === 0) found.push(items[pin]);
        else isFound[items[pin]] = 1;
  return [...found, ...range(0, size).filter((net) => !isFound[net])];
}

class Guesser {
  private readonly reach: Uint8Array;
  private readonly reached: number[];
  private readonly nearest = new Map<number, number[]>();
  /** For each word: the draft's nets and then the golden design's, and for each duty when it wants 0 and when 1. */
  private words: { nets: Int32Array; wanted: number[][] }[] = [];
  /** Of the nets that no patch changes. */
  private rows: Int32Array[] = [];

  constructor(
    private readonly comparison: Comparison,
    private readonly sets: FlatGroup,
    private readonly duties: readonly Duty[],
    private readonly means: Means,
  ) {
    const { circuit } = comparison;
    this.reach = fanoutCone(circuit, sets.flat());
    this.reached = range(0, circuit.size).filter((net) => this.reach[net]);
  }

  async guess(): Promise<Patch | undefined> {
    const { comparison, duties } = this;
    const chosen = comparison.checker.sample(RANDOM_WORDS, FOUND_WORDS);

    const edges = Int32Array.from([
      ...comparison.healthy[0],
      ...(this.means.copies ? comparison.golden[0].map(([, one]) => one) : []),
    ]);
    this.rows = [];
    this.words = Array.from(chosen, (word) => {
      const values = comparison.valuesOn(word);
      const nets = new Int32Array(edges.length);
      for (let net = 0; net < nets.length; net++) nets[net] = valueOn(values, edges[net]);
      return { nets, wanted: duties.map(({ wanted }) => wanted.map((edge) => valueOn(values, edge))) };
    });
    return this.extended(new Map());
  }

  private async extended(patch: Patch): Promise<Patch | undefined> {
    const { comparison, sets, means } = this;
    const { circuit, checker, golden } = comparison;
    if (patch.size === sets.length) return patch;
    const later = sets.slice(patch.size + 1).map((set) => set.at(-1) as number);
    const needs = new Map<number, [Need, number[]] | undefined>();
    let left = sets.length > MOST_OPEN ? 1 : MOST_CHOICES;
    for (const tier of means.copies ? [1, 2, 0] : [1, 2])
      for (const gate of sets[patch.size].slice(0, MOST_GATES)) {
        if (checker.context.watch.due) await checker.context.watch.pause();
        if (!needs.has(gate)) needs.set(gate, this.needOf(patch, gate, later));
        const [need, usable] = needs.get(gate) ?? [];
        if (!need || !usable) continue;
        const nets = tier > 0 ? usable : range(circuit.size, circuit.size + golden[0].length);
        const [formula] = formulasFor(
          tier > 0 ? formulaOf(circuit, gate) : { op: Op.And, inputs: [] },
          need,
          nets,
          tier,
        );
        const whole = formula && (await this.extended(new Map([...patch, [gate, formula]])));
        if (whole || (formula && --left === 0)) return whole;
      }
    return undefined;
  }

  /** The gate's values without which the `later` ones could not put all right, and the nets that it may read. */
  private needOf(patch: Patch, gate: number, later: readonly number[]): [Need, number[]] | undefined {
    const { comparison, words, duties, reach, nearest, means } = this;
    const { circuit } = comparison;
    const open = [gate, ...later.slice(0, MOST_OPEN - 1)];
    const [beyond, unsettled] = [
      fanoutCone(circuit, later.slice(MOST_OPEN - 1)),
      fanoutCone(circuit, [gate, ...later]),
    ];
    const allowed = [0, 1].map(() => new Int32Array(words.length));
    for (const [word, { nets, wanted }] of words.entries())
      for (let set = 0; set < 2 ** open.length; set++) {
        this.simulate(nets, patch, open, set, set === 0 ? undefined : unsettled);
        let wrong = 0;
        for (const [i, { net }] of duties.entries())
          if (!beyond[net]) wrong |= (nets[net] & wanted[i][0]) | (~nets[net] & wanted[i][1]);
        allowed[set & 1][word] |= ~wrong;
      }
    if (allowed[0].some((bits, word) => (bits | allowed[1][word]) !== -1)) return undefined;
    const read = (net: number): Int32Array => {
      const row = new Int32Array(words.length);
      for (let word = 0; word < row.length; word++) row[word] = words[word].nets[net];
      return row;
    };
    if (!nearest.has(gate))
      nearest.set(
        gate,
        nearestFirst(circuit, gate).filter((net) => means.canRead(net) && (net < gate || !reach[net])),
      );
    const own = new Map(this.reached.flatMap((net) => (net < gate ? [[net, read(net)] as const] : [])));
    const rowOf = (net: number): Int32Array => {
      if (reach[net]) return own.get(net) as Int32Array;
      this.rows[net] ??= read(net);
      return this.rows[net];
    };
    const need = { ones: allowed[0].map((bits) => ~bits), zeros: allowed[1].map((bits) => ~bits), rowOf };
    return [need, (nearest.get(gate) as number[]).filter((net) => !unsettled[net])];
  }

  /** The `open` gates give the bits of `set`. */
  private simulate(nets: Int32Array, patch: Patch, open: readonly number[], set: number, only?: Uint8Array): void {
    const { circuit } = this.comparison;
    const rowOf = (net: number): Int32Array => nets.subarray(net, net + 1);
    const special = [...open, ...patch.keys()].sort(ascending);
    let next = 0;
    for (const net of this.reached) {
      if (net === special[next]) {
        const formula = patch.get(special[next++]);
        nets[net] = formula ? wordOf(formula, 0, rowOf) : -((set >> open.indexOf(net)) & 1);
      } else if (!only || only[net]) nets[net] = evaluate(circuit, net, nets);
    }
  }
}

/** One with a gate of each set that is proved to meet these duties, if any is found. */
export async function patchFor(
  comparison: Comparison,
  sets: FlatGroup,
  duties: readonly Duty[],
  means: Means = { canRead: (net) => comparison.circuit.netNames[net] !== "" },
): Promise<Patch | undefined> {
  // The more gates are chosen, the more is known of what the next must give. So the largest set comes last.
  const guesser = new Guesser(
    comparison,
    sets.toSorted((a, b) => a.length - b.length),
    duties,
    means,
  );
  for (let guesses = 0; guesses < MOST_GUESSES; guesses++) {
    const patch = await guesser.guess();
    if (!patch) return undefined;
    const vector = await comparison.checker.find(
      comparison.mismatches([new Patched(comparison.circuit, patch).edgesIn(comparison)], duties),
      2,
    );
    if (!vector) return vector === null ? patch : undefined;
    comparison.checker.keep(vector);
  }
  return undefined;
}
