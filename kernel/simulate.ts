/** Simulation of whole rows: of every node, or of those that a change reaches. */
import {
  before,
  byte,
  copy,
  countBits,
  fanin,
  faninStart,
  fanout,
  fanoutStart,
  forceOf,
  forces,
  inputCount,
  int,
  knownRow,
  live,
  OR,
  op,
  probeOf,
  readRow,
  row,
  scratch,
  setInt,
  size,
  stride,
  touched,
  values,
  waiting,
  wrongRow,
  XOR,
} from "./memory";
import { certainly, evaluateTernary, possibly, ternary } from "./ternary";

/** The measured bits that the simulation gets wrong. */
export let wrongBits: i32 = 0;
/** How many rows of `values` the last trial changed. They are listed in `touched`, and kept in `before`. */
export let touchedCount: i32 = 0;
/** Nodes evaluated, as a measure of work that is the same on every run. */
export let steps: f64 = 0;

/** The row of the lanes in which a trial flips its node, or 0 for all. */
let flipLanes: usize = 0;
let wrongBitsBefore: i32 = 0;
let lowestWord: i32 = i32.MAX_VALUE;
let highestWord: i32 = -1;

function combine(kind: i32, out: usize, a: usize, b: usize, invert: v128): void {
  const end = stride;
  if (kind < OR)
    for (let at: usize = 0; at < end; at += 16)
      v128.store(out + at, v128.xor(invert, v128.and(v128.load(a + at), v128.load(b + at))));
  else if (kind < XOR)
    for (let at: usize = 0; at < end; at += 16)
      v128.store(out + at, v128.xor(invert, v128.or(v128.load(a + at), v128.load(b + at))));
  else
    for (let at: usize = 0; at < end; at += 16)
      v128.store(out + at, v128.xor(invert, v128.xor(v128.load(a + at), v128.load(b + at))));
}

/** What the node gives: its function of its inputs, and then any force on it. */
function evaluate(net: i32, out: usize): void {
  const kind = byte(op, net);
  const first = int(faninStart, net);
  const last = int(faninStart, net + 1) - 1;
  const invert = i32x4.splat(-(kind & 1));
  if (last < first) {
    for (let at: usize = 0; at < stride; at += 16) v128.store(out + at, kind < OR ? v128.not(invert) : invert);
  } else {
    let sofar = row(values, int(fanin, first));
    for (let pin = first + 1; pin < last; pin++) {
      combine(kind, out, sofar, row(values, int(fanin, pin)), i32x4.splat(0));
      sofar = out;
    }
    inline.always(combine(last === first ? 0 : kind, out, sofar, row(values, int(fanin, last)), invert));
  }
  const force = int(forceOf, net);
  if (force < 0) return;
  const keep = row(forces, 2 * force);
  for (let at: usize = 0; at < stride; at += 16)
    v128.store(out + at, v128.xor(v128.and(v128.load(out + at), v128.load(keep + at)), v128.load(keep + stride + at)));
}

/** Whether a measured net's readers see what was measured, whatever its gate gives. */
export let holdsReadings: bool = true;

function compare(probe: i32, given: usize, wrong: usize): void {
  for (let at: usize = 0; at < stride; at += 16) {
    const value = v128.load(given + at);
    const read = v128.load(readRow(probe) + at);
    const known = v128.load(knownRow(probe) + at);
    v128.store(wrong + at, v128.and(inline.always(certainly(v128.xor(value, read))), known));
    if (holdsReadings) v128.store(given + at, v128.bitselect(read, value, inline.always(possibly(known))));
  }
}

export function simulate(): void {
  wrongBits = 0;
  for (let net = inputCount; net < size; net++) {
    if (ternary) evaluateTernary(net, row(values, net));
    else inline.always(evaluate(net, row(values, net)));
    const probe = int(probeOf, net);
    if (probe < 0) continue;
    compare(probe, row(values, net), wrongRow(probe));
    if (byte(live, net)) wrongBits += countBits(wrongRow(probe), stride);
  }
  steps += size;
}

/** Has the node evaluated anew by the next `propagate` or `trial`. */
export function schedule(net: i32): void {
  const word = net >> 5;
  setInt(waiting, word, int(waiting, word) | (1 << net));
  lowestWord = min(lowestWord, word);
  highestWord = max(highestWord, word);
}

function replace(index: i32, fresh: usize, undoable: bool): bool {
  const old = row(values, index);
  let differs = i32x4.splat(0);
  for (let at: usize = 0; at < stride; at += 16)
    differs = v128.or(differs, v128.xor(v128.load(old + at), v128.load(fresh + at)));
  if (!v128.any_true(differs)) return false;
  if (undoable) {
    copy(row(before, touchedCount), old, stride);
    setInt(touched, touchedCount++, index);
  }
  if (index >= size) wrongBits += countBits(fresh, stride) - countBits(old, stride);
  copy(old, fresh, stride);
  return true;
}

/** `flipped` is a node that gives the opposite of what it would, or -1. */
function settle(undoable: bool, flipped: i32): void {
  let count = 0;
  for (let word = lowestWord; word <= highestWord; word++) {
    for (let bits = int(waiting, word); bits !== 0; bits = int(waiting, word)) {
      setInt(waiting, word, bits & (bits - 1));
      const net = (word << 5) + ctz(bits);
      count++;
      if (ternary) evaluateTernary(net, scratch);
      else inline.always(evaluate(net, scratch));
      if (net === flipped && flipLanes) combine(XOR, scratch, scratch, flipLanes, i32x4.splat(0));
      else if (net === flipped) combine(0, scratch, scratch, scratch, i32x4.splat(-1));
      const probe = int(probeOf, net);
      if (probe >= 0) {
        compare(probe, scratch, scratch + stride);
        replace(size + probe, scratch + stride, undoable);
      }
      if (!inline.always(replace(net, scratch, undoable))) continue;
      for (let pin = int(fanoutStart, net), end = int(fanoutStart, net + 1); pin < end; pin++)
        if (byte(live, int(fanout, pin))) inline.always(schedule(int(fanout, pin)));
    }
  }
  lowestWord = i32.MAX_VALUE;
  highestWord = -1;
  steps += count;
}

export function propagate(): i32 {
  settle(false, -1);
  return wrongBits;
}

/** Like `propagate`, until `rollBack`. */
export function trial(flipped: i32): i32 {
  touchedCount = 0;
  wrongBitsBefore = wrongBits;
  if (flipped >= 0) schedule(flipped);
  settle(true, flipped);
  return wrongBits;
}

export function flipOnly(lanes: usize): void {
  flipLanes = lanes;
}

export function rollBack(): void {
  for (let i = 0; i < touchedCount; i++) copy(row(values, int(touched, i)), row(before, i), stride);
  touchedCount = 0;
  wrongBits = wrongBitsBefore;
}

export function addSteps(count: i32): void {
  steps += count;
}

/** What the node itself gives, where its readers may see a reading in its place. */
export function givenBlock(net: i32, at: usize): v128 {
  const value = v128.load(row(values, net) + at);
  const probe = int(probeOf, net);
  return probe >= 0 && holdsReadings ? v128.xor(value, v128.load(wrongRow(probe) + at)) : value;
}
