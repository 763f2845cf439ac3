/** New functions for one gate that do more good than harm, while other errors are still there. */

import { inputsOf, Op } from "../../circuit/circuit.js";
import { type Formula, gateCount, inputPlacesIn, opsFor } from "../../diagnosis/golden/formulas.js";
import { leavesOf } from "../../diagnosis/golden/patched.js";
import { formulaOf, nearestFirst } from "../../diagnosis/golden/patches.js";
import { countLanes } from "../../simulation/simulate.js";
import { addTo } from "../../support/collections.js";
import type { Effect, Workpiece } from "./workpiece.js";

export interface Move {
  readonly gate: number;
  readonly formula: Formula;
  /** Of the vectors that the gate can make better, the share that does, less those that get worse. */
  readonly share: number;
  /** The nets that it makes match, less its gates. */
  readonly profit?: number;
}

/** Of gates in a copy of the golden design's logic. */
const COPY_SIZES = [1, 3, 8, 20];
const LEAST_SHARE = 0.3;
/** For one gate: the nets before it, and the copies that read them. */
const [MOST_BEFORE, MOST_COPIES] = [12, 12];

export const lanesIn = (row: Int32Array): number => row.reduce((count, bits) => count + countLanes(bits), 0);
const not = (input: number | Formula): Formula =>
  typeof input === "number" ? { op: Op.Nand, inputs: [input] } : { ...input, op: input.op ^ 1 };

export class Moves {
  /** The golden design's nets that the draft lacks, as functions of nets that it has, the smallest first. */
  private readonly copies = new Map<number, Formula>();
  private readonly leaves = new Map<number, number[]>();
  private readonly readers = new Map<number, number[]>();
  private readonly copiesBySize: number[][] = COPY_SIZES.map(() => []);

  constructor(
    private readonly piece: Workpiece,
    private readonly canRead: (net: number) => boolean,
  ) {
    const { circuit, comparison, patched } = piece;
    const golden = comparison.spec.circuit;
    const own = new Map<number, number[]>();
    for (const net of patched.order) if (canRead(net)) addTo(own, piece.keyOf(net), net);
    own.delete(0);
    const [made, sizes]: [(number | Formula | undefined)[], Int32Array] = [[], new Int32Array(golden.size)];
    for (let net = 0; net < golden.size; net++) {
      const alike = own.get(piece.keyOf(circuit.size + net)) ?? [];
      const same = alike.find((other) => piece.rowOf(other)[0] === piece.rowOf(circuit.size + net)[0]);
      const inputs = Array.from(inputsOf(golden, net), (input) => made[input]);
      if (alike.length > 0) made[net] = same ?? not(alike[0]);
      else if (net >= golden.inputCount && !inputs.includes(undefined)) {
        const [op, [first]] = [golden.op[net], inputs as (number | Formula)[]];
        made[net] =
          inputs.length > 1 || first === undefined
            ? { op, inputs: inputs as Formula["inputs"] }
            : op & 1
              ? not(first)
              : first;
      }
      const formula = made[net];
      if (typeof formula !== "object") continue;
      sizes[net] = gateCount(formula);
      const tier = COPY_SIZES.findIndex((most) => sizes[net] <= most);
      if (tier < 0) made[net] = undefined;
      else if (alike.length === 0) {
        this.copies.set(circuit.size + net, formula);
        const leaves = [...new Set(leavesOf(formula))];
        this.leaves.set(circuit.size + net, leaves);
        for (const leaf of leaves) addTo(this.readers, leaf, circuit.size + net);
        this.copiesBySize[tier].push(circuit.size + net);
      }
    }
  }

  /** The one that makes most nets just after the gate match: a plain one, or a copy that reads what the gate rests on. */
  matching(gate: number): [Move, number][] {
    const { piece, copies } = this;
    const before = new Set([gate]);
    for (const net of before)
      if (before.size < MOST_BEFORE) for (const input of piece.patched.inputsOf(net)) before.add(input);
    const shared = new Map<number, number>();
    for (const net of before)
      for (const copy of this.readers.get(net) ?? []) shared.set(copy, (shared.get(copy) ?? 0) + 1);
    const foreign = (copy: number): number => (this.leaves.get(copy)?.length ?? 0) - 1.5 * (shared.get(copy) ?? 0);
    const near = [...shared.keys()].sort((a, b) => foreign(a) - foreign(b)).slice(0, MOST_COPIES);
    const options = [
      ...this.plain(gate).map((formula) => [formula, piece.rowFor(formula), 0] as const),
      ...near.flatMap((copy) => [
        [copies.get(copy) as Formula, piece.rowOf(copy), 1] as const,
        [not(copies.get(copy) as Formula), piece.rowOf(copy).map((bits) => ~bits), 1] as const,
      ]),
    ];
    const counts = piece.matchesNear(
      gate,
      options.map(([, row]) => row),
    );
    // A copy matches by itself.
    const merits = options.map(([formula, , own], i) => (counts[i] - own) / Math.sqrt(gateCount(formula)));
    const best = [...merits.keys()].filter((i) => merits[i] > 0).sort((a, b) => merits[b] - merits[a]);
    const reach = best.length > 0 ? piece.patched.reach([gate]) : [];
    return best
      .filter((i) => !leavesOf(options[i][0]).some((net) => reach[net]))
      .slice(0, 2)
      .map((i) => [{ gate, formula: options[i][0], share: 1 }, merits[i]]);
  }

  /** Another type, or an input less. They need no search. */
  private plain(gate: number): Formula[] {
    const own = formulaOf(this.piece.circuit, gate);
    const lists = [own.inputs, ...own.inputs.map((_, i) => own.inputs.toSpliced(i, 1))];
    const inverted = own.inputs.flatMap((input, i) =>
      typeof input === "number" || input.inputs.length !== 1
        ? []
        : { op: own.op, inputs: own.inputs.with(i, input.inputs[0]) },
    );
    return [...lists.flatMap((inputs) => opsFor(own, inputs.length).map((op) => ({ op, inputs }))), ...inverted];
  }

  /** The best of each kind, given what inverting the gate does. A dearer one must do more. */
  of(gate: number, { better, worse }: Effect, isThorough: boolean): Move[] {
    const { piece } = this;
    const [now, reach] = [piece.rowOf(gate), piece.patched.reach([gate])];
    const ones = now.map((bits, word) => (~bits & better[word]) | (bits & worse[word]));
    const zeros = now.map((bits, word) => (bits & better[word]) | (~bits & worse[word]));
    const missesOf = (row: Int32Array): number =>
      lanesIn(row.map((bits, word) => (~bits & ones[word]) | (bits & zeros[word])));
    const [all, moves]: [number, Move[]] = [lanesIn(better), []];
    let least = Math.ceil(all * (1 - LEAST_SHARE));
    const offer = (formula: Formula, misses: number): void => {
      if (misses >= least || leavesOf(formula).some((net) => reach[net])) return;
      moves.push({ gate, formula, share: 1 - misses / all });
      least = misses;
    };
    for (const formula of this.plain(gate)) offer(formula, missesOf(piece.rowFor(formula)));
    const own = formulaOf(piece.circuit, gate);
    const near = nearestFirst(piece.circuit, gate).filter((net) => !reach[net] && this.canRead(net));
    const places = [
      ...inputPlacesIn(own, isThorough),
      {
        with: (input: number | Formula): Formula =>
          typeof input === "number" ? { op: Op.And, inputs: [input] } : input,
      },
    ].map((place) => {
      const [low, high] = [Op.Or, Op.And].map((op) => piece.rowFor(place.with({ op, inputs: [] })));
      const wanted = (from: Int32Array, to: Int32Array): Int32Array =>
        from.map((bits, word) => (bits ^ to[word]) & ((to[word] & ones[word]) | (~to[word] & zeros[word])));
      const [up, down] = [wanted(low, high), wanted(high, low)];
      return { place, up, down, fixed: missesOf(low) - lanesIn(up) };
    });
    const search = (nets: readonly number[], isInverse: boolean): void => {
      for (const { place, up, down, fixed } of places) {
        const [net, misses = 0] =
          (least > fixed && piece.nearest(nets, isInverse ? down : up, isInverse ? up : down, least - fixed)) || [];
        const input = net === undefined ? undefined : (this.copies.get(net) ?? net);
        if (input !== undefined) offer(place.with(isInverse ? not(input) : input), fixed + misses);
      }
    };
    search(near, false);
    for (const nets of isThorough ? [near, ...this.copiesBySize] : []) {
      const usable = nets === near ? near : nets.filter((net) => !this.leaves.get(net)?.some((leaf) => reach[leaf]));
      if (nets !== near) search(usable, false);
      search(usable, true);
    }
    return moves;
  }
}
