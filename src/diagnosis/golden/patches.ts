/**
 * New functions for the gates of a diagnosis that make the draft equal to the golden design. They are guessed from
 * vectors, and each guess that the solver refutes adds one. It takes single gates of a circuit without cycles.
 */

import { type Circuit, inputsOf } from "../../circuit/circuit.js";
import { type Edge, valueOn } from "../../equivalence/graph.js";
import { evaluate } from "../../simulation/simulate.js";
import { ascending, range } from "../../support/collections.js";
import type { Comparison, Copy, Duty } from "./comparison.js";
import { type Formula, formulasFor, type Need, wordOf } from "./formulas.js";

/** By the gate that it replaces. */
export type Patch = ReadonlyMap<number, Formula>;

const [RANDOM_WORDS, FOUND_WORDS] = [16, 32];
/** Of the gates that are still open while one is chosen. What the others reach is left out of its need. */
const MOST_OPEN = 4;
const [MOST_GUESSES, MOST_CHOICES] = [48, 3];

/** Marks the nets that these reach, and themselves. */
export function reachOf({ size, fanout }: Circuit, nets: readonly number[]): Uint8Array {
  const marks = new Uint8Array(size);
  for (const net of nets) marks[net] = 1;
  for (let net = marks.indexOf(1); net >= 0; net = marks.indexOf(1, net + 1))
    for (let pin = fanout.start[net]; pin < fanout.start[net + 1]; pin++) marks[fanout.items[pin]] = 1;
  return marks;
}

/** A gate over the nets that have names. */
export function formulaOf(circuit: Circuit, gate: number): Formula {
  const isOwn = (net: number): boolean => net >= circuit.inputCount && !circuit.netNames[net];
  return {
    op: circuit.op[gate],
    inputs: Array.from(inputsOf(circuit, gate), (net) => (isOwn(net) ? formulaOf(circuit, net) : net)),
  };
}

/** By their distance, whichever way the wires run. */
function nearestFirst(circuit: Circuit, gate: number): number[] {
  const { fanout } = circuit;
  const found = new Set([gate]);
  for (const net of found)
    for (const other of [inputsOf(circuit, net), fanout.items.subarray(fanout.start[net], fanout.start[net + 1])])
      for (const near of other) found.add(near);
  for (let net = 0; net < circuit.size; net++) found.add(net);
  return [...found].filter((net) => circuit.netNames[net] && !circuit.netNames[net].startsWith("$first"));
}

class Guesser {
  private readonly reach: Uint8Array;
  private readonly reached: number[];
  private readonly usable: number[][];
  /** For each word, the draft's nets, and for each duty when it wants 0 and when 1. */
  private words: { nets: Int32Array; wanted: number[][] }[] = [];

  constructor(
    private readonly comparison: Comparison,
    private readonly gates: readonly number[],
    private readonly duties: readonly Duty[],
  ) {
    const { circuit } = comparison;
    this.reach = reachOf(circuit, gates);
    this.reached = range(0, circuit.size).filter((net) => this.reach[net]);
    this.usable = gates.map((gate) => nearestFirst(circuit, gate).filter((net) => net < gate || !this.reach[net]));
  }

  async guess(): Promise<Patch | undefined> {
    const { comparison, duties } = this;
    const { vectors } = comparison.checker;
    // The solver's come first, since they refute most.
    const chosen = new Set([
      ...vectors.slice(RANDOM_WORDS).slice(-FOUND_WORDS).reverse(),
      ...vectors.slice(0, RANDOM_WORDS),
    ]);
    this.words = Array.from(chosen, (word) => {
      const values = comparison.valuesOn(word);
      const nets = comparison.healthy[0].map((edge) => valueOn(values, edge));
      return { nets, wanted: duties.map(({ wanted }) => wanted.map((edge) => valueOn(values, edge))) };
    });
    return this.extended(new Map());
  }

  private async extended(patch: Patch): Promise<Patch | undefined> {
    const { comparison, gates } = this;
    const gate = gates[patch.size];
    if (gate === undefined) return patch;
    const { watch } = comparison.checker.context;
    if (watch.due) await watch.pause();
    const need = this.needOf(patch);
    let left = gates.length > MOST_OPEN ? 1 : MOST_CHOICES;
    for (const formula of need ? formulasFor(formulaOf(comparison.circuit, gate), need, this.usable[patch.size]) : []) {
      const whole = await this.extended(new Map([...patch, [gate, formula]]));
      if (whole || --left === 0) return whole;
    }
    return undefined;
  }

  /** Of the next gate: the values without which the later ones could not put all right. */
  private needOf(patch: Patch): Need | undefined {
    const { comparison, gates, words, duties } = this;
    const open = gates.slice(patch.size, patch.size + MOST_OPEN);
    const beyond = reachOf(comparison.circuit, gates.slice(patch.size + MOST_OPEN));
    const allowed = [0, 1].map(() => new Int32Array(words.length));
    for (const [word, { nets, wanted }] of words.entries())
      for (let set = 2 ** open.length - 1; set >= 0; set--) {
        this.simulate(nets, patch, new Map(open.map((gate, i) => [gate, -((set >> i) & 1)])));
        let wrong = 0;
        for (const [i, { net }] of duties.entries())
          if (!beyond[net]) wrong |= (nets[net] & wanted[i][0]) | (~nets[net] & wanted[i][1]);
        allowed[set & 1][word] |= ~wrong;
      }
    if (allowed[0].some((bits, word) => (bits | allowed[1][word]) !== -1)) return undefined;
    const rows = new Map<number, Int32Array>();
    const rowOf = (net: number): Int32Array => {
      if (!rows.has(net))
        rows.set(
          net,
          Int32Array.from(words, ({ nets }) => nets[net]),
        );
      return rows.get(net) as Int32Array;
    };
    return { ones: allowed[0].map((bits) => ~bits), zeros: allowed[1].map((bits) => ~bits), rowOf };
  }

  private simulate(nets: Int32Array, patch: Patch, held: ReadonlyMap<number, number>): void {
    const { circuit } = this.comparison;
    const rowOf = (net: number): Int32Array => nets.subarray(net, net + 1);
    let next = 0;
    for (const net of this.reached) {
      if (net !== this.gates[next]) nets[net] = evaluate(circuit, net, nets);
      else {
        const formula = patch.get(this.gates[next++]);
        nets[net] = held.get(net) ?? (formula ? wordOf(formula, 0, rowOf) : evaluate(circuit, net, nets));
      }
    }
  }
}

export function patchedCopy(comparison: Comparison, patch: Patch): Copy {
  const edgeOf = (formula: number | Formula, edges: Int32Array): Edge =>
    typeof formula === "number"
      ? edges[formula]
      : comparison.graph.gate(
          formula.op,
          formula.inputs.map((input) => edgeOf(input, edges)),
        );
  return comparison.copy([...patch.keys()], (net, _, __, edges) => edgeOf(patch.get(net) as Formula, edges));
}

/** One that is proved to meet these duties, if any is found. */
export async function patchFor(
  comparison: Comparison,
  gates: readonly number[],
  duties: readonly Duty[],
): Promise<Patch | undefined> {
  const guesser = new Guesser(comparison, gates.toSorted(ascending), duties);
  for (let guesses = 0; guesses < MOST_GUESSES; guesses++) {
    const patch = await guesser.guess();
    if (!patch) return undefined;
    const vector = await comparison.checker.find(comparison.mismatches(patchedCopy(comparison, patch), duties), 2);
    if (!vector) return vector === null ? patch : undefined;
    comparison.checker.keep(vector);
  }
  return undefined;
}
