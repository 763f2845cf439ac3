/** Bit-parallel simulation: each net holds a 32-bit word, and each bit is a lane of its own. */
import { type Logic, Op, withoutInversion } from "../circuit/circuit.js";

export const LANES = 32;

/** The lanes in use when `count` items are left. */
export const laneMask = (count: number): number => (count >= LANES ? -1 : ((1 << count) - 1) | 0);

export const lowestLane = (mask: number): number => 31 - Math.clz32(mask & -mask);

export function countLanes(mask: number): number {
  const pairs = mask - ((mask >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** What a healthy node gives for these values of its inputs. */
export function evaluate(circuit: Logic, net: number, values: Int32Array): number {
  const { start, items } = circuit.fanin;
  const op = circuit.op[net];
  const end = start[net + 1];
  let result = op <= Op.Nand ? -1 : 0;
  if (op <= Op.Nand) for (let i = start[net]; i < end; i++) result &= values[items[i]];
  else if (op <= Op.Nor) for (let i = start[net]; i < end; i++) result |= values[items[i]];
  else for (let i = start[net]; i < end; i++) result ^= values[items[i]];
  return result ^ -(op & 1);
}

/** Fills in every net from the inputs. */
export function simulate(circuit: Logic, values: Int32Array): void {
  for (let net = circuit.inputCount; net < circuit.size; net++) values[net] = evaluate(circuit, net, values);
}

/** The lanes in which a node's value is certain, when each net is certain in the lanes of `known`. */
export function certainLanes(circuit: Logic, net: number, values: Int32Array, known: Int32Array): number {
  const { start, items } = circuit.fanin;
  const op = withoutInversion(circuit.op[net]);
  let all = -1;
  let controlled = 0;
  for (let i = start[net]; i < start[net + 1]; i++) {
    const input = items[i];
    all &= known[input];
    controlled |= known[input] & (op === Op.And ? ~values[input] : values[input]);
  }
  return op === Op.Xor ? all : all | controlled;
}

/** Three-valued simulation. `values` means nothing in the lanes that `known` leaves out. */
export function simulateWithUnknowns(circuit: Logic, values: Int32Array, known: Int32Array): void {
  simulate(circuit, values);
  for (let net = circuit.inputCount; net < circuit.size; net++) known[net] = certainLanes(circuit, net, values, known);
}

/** The input value, in every lane, that decides a node alone. Nothing decides an XOR alone. */
export function controllingValue(op: number): number | undefined {
  if (withoutInversion(op) === Op.Xor) return undefined;
  return withoutInversion(op) === Op.And ? 0 : -1;
}

export const bitAt = (row: Int32Array, lane: number): number => (row[lane >> 5] >>> lane) & 1;

export function setBit(row: Int32Array, lane: number): void {
  row[lane >> 5] |= 1 << lane;
}

const COUNTING = [0xaaaaaaaa, 0xcccccccc, 0xf0f0f0f0, 0xff00ff00, 0xffff0000];

/** A word of a row whose lane `i` holds the bit `bit` of `i`. */
export const countingBit = (bit: number, word: number): number => COUNTING[bit] ?? -((word >> (bit - 5)) & 1);
