/** Small functions of existing nets that give a gate the values which it needs on some vectors, the cheapest first. */

import { inverts, Op, withoutInversion } from "../../circuit/circuit.js";

/** Its inputs are nets, or further gates. */
export interface Formula {
  readonly op: number;
  readonly inputs: readonly (number | Formula)[];
}

/** A word for each 32 vectors. */
export interface Need {
  readonly ones: Int32Array;
  readonly zeros: Int32Array;
  rowOf(net: number): Int32Array;
}

const OPS = Object.values(Op);
/** Of the nets that are right wherever they are 1, or wherever they are 0: so many are tried in pairs. */
const MOST_PAIRED = 150;

export const gateCount = ({ inputs }: Formula): number =>
  inputs.reduce((count: number, input) => count + (typeof input === "number" ? 0 : gateCount(input)), 1);

export function wordOf(formula: number | Formula, word: number, rowOf: Need["rowOf"]): number {
  if (typeof formula === "number") return rowOf(formula)[word];
  const kind = withoutInversion(formula.op);
  let value = kind === Op.And ? -1 : 0;
  for (const input of formula.inputs) {
    const bits = wordOf(input, word, rowOf);
    value = kind === Op.And ? value & bits : kind === Op.Or ? value | bits : value ^ bits;
  }
  return value ^ -inverts(formula.op);
}

const fits = (formula: Formula, { ones, zeros, rowOf }: Need): boolean =>
  ones.every((bits, word) => {
    const value = bits | zeros[word] ? wordOf(formula, word, rowOf) : 0;
    return ((bits & ~value) | (zeros[word] & value)) === 0;
  });

/** What one more input must be, beside the `others`, for a gate of this type. Nothing if none can do. */
function needOfInput(op: number, others: readonly (number | Formula)[], need: Need): Need | undefined {
  const kind = withoutInversion(op);
  const [ones, zeros] = (inverts(op) ? [need.zeros, need.ones] : [need.ones, need.zeros]).map((row) => row.slice());
  for (let word = 0; word < ones.length; word++) {
    const rest = wordOf({ op: kind, inputs: others }, word, need.rowOf);
    if (kind === Op.And ? ones[word] & ~rest : kind === Op.Or && zeros[word] & rest) return undefined;
    const swapped = kind === Op.Xor ? rest & (ones[word] | zeros[word]) : 0;
    ones[word] = (kind === Op.Or ? ones[word] & ~rest : ones[word]) ^ swapped;
    zeros[word] = (kind === Op.And ? zeros[word] & rest : zeros[word]) ^ swapped;
  }
  return { ...need, ones, zeros };
}

const inverse = (need: Need): Need => ({ ...need, ones: need.zeros, zeros: need.ones });

function* netsFor({ ones, zeros, rowOf }: Need, nets: readonly number[]): Generator<number> {
  for (const net of nets) {
    const row = rowOf(net);
    let word = 0;
    while (word < row.length && ((ones[word] & ~row[word]) | (zeros[word] & row[word])) === 0) word++;
    if (word === row.length) yield net;
  }
}

/** The nets that can be an input of an AND or an OR of this type. */
function usableIn(op: number, need: Need, nets: readonly number[]): number[] {
  const [own, none] = [inverts(op) ? inverse(need) : need, new Int32Array(need.ones.length)];
  const part = withoutInversion(op) === Op.And ? { ...own, zeros: none } : { ...own, ones: none };
  return [...netsFor(part, nets)].slice(0, MOST_PAIRED);
}

/** One gate of one or two inputs. */
function* gatesFor(need: Need, nets: readonly number[]): Generator<Formula> {
  for (const net of netsFor(inverse(need), nets)) yield { op: Op.Nand, inputs: [net] };
  for (const op of OPS) {
    const usable = withoutInversion(op) === Op.Xor ? nets.slice(0, MOST_PAIRED) : usableIn(op, need, nets);
    for (const [i, first] of usable.entries()) {
      const rest = needOfInput(op, [first], need) as Need;
      for (const second of netsFor(rest, usable.slice(i + 1))) yield { op, inputs: [first, second] };
    }
  }
}

/** For a gate of so many inputs, its own type first. Few libraries and readers have a wider XOR. */
export const opsFor = (own: Formula, width: number): number[] =>
  [own.op, ...OPS.filter((op) => op !== own.op)].filter((op) => op < Op.Xor || width <= 2);

/** A gate with a place for one input. */
export interface Place {
  readonly op: number;
  readonly others: Formula["inputs"];
  with(input: number | Formula): Formula;
}

/** In place of one of its inputs, or beside them. */
export const inputPlacesIn = (own: Formula, anyType: boolean): Place[] =>
  opsFor(own, 0)
    .filter((op) => anyType || op === own.op || own.inputs.length === 1)
    .flatMap((op) =>
      [...own.inputs.map((_, i) => own.inputs.toSpliced(i, 1)), own.inputs].flatMap((others, at) =>
        (others.length > 0 || op <= Op.Nand) && opsFor(own, others.length + 1).includes(op)
          ? { op, others, with: (input: number | Formula) => ({ op, inputs: others.toSpliced(at, 0, input) }) }
          : [],
      ),
    );

/** `own` is the gate as it is, and `nets` are those that it may read, the nearest first. They have two gates, or else one. */
export function* formulasFor(own: Formula, need: Need, nets: readonly number[], gates: number): Generator<Formula> {
  const without = own.inputs.map((_, i) => own.inputs.toSpliced(i, 1));
  for (const inputs of gates === 1 ? [own.inputs, ...without, []] : [])
    yield* opsFor(own, inputs.length)
      .map((op) => ({ op, inputs }))
      .filter((one) => fits(one, need));
  const places = inputPlacesIn(own, true).flatMap((place) => {
    const rest = needOfInput(place.op, place.others, need);
    return rest ? { ...place, rest } : [];
  });

  if (gates < 2) {
    for (const place of places) for (const net of netsFor(place.rest, nets)) yield place.with(net);
    for (const net of netsFor(need, nets)) yield { op: Op.And, inputs: [net] };
    return yield* gatesFor(need, nets);
  }

  for (const op of OPS) {
    const rest = needOfInput(op, [own], need);
    for (const net of rest ? netsFor(rest, nets) : []) yield { op, inputs: [own, net] };
  }
  for (const place of places) for (const gate of gatesFor(place.rest, nets)) yield place.with(gate);
}
