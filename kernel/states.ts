/**
 * The sets of states that a device can be in under many hypotheses at once. Each hypothesis has a stretch of lanes: one
 * for each of its states and each choice of its free nets. After a cycle the lanes that contradict a measurement are
 * dropped, and so are those that repeat a state. A lane's cost is how often a gate misbehaved on its way.
 */
import { gatherKeys, isSameKey, keys, offsetOf, placeKeys, setFirstKey, spreadKeys, width } from "./keys";
import {
  byte,
  clear,
  forceOf,
  forces,
  int,
  knownRow,
  probeCount,
  readRow,
  row,
  scratch,
  setByte,
  setInt,
  stride,
  values,
  wrongRow,
} from "./memory";
import { ternary } from "./ternary";

/** A hypothesis's numbers. The caller sets FREE, its free gates, and reads the last two. */
const FIELDS = 7;
const FREE = 0;
const ALIVE = 1;
const FIRST = 2;
const LANES = 3;
const BITS = 4;
/** The row on which its last state died, or -1. */
const DIED = 5;
/** Whether some state or choice was left out. */
const LOSSY = 6;

const COSTS = 32;
/** With more free nets than this and no room, the others' values are drawn. */
const MOST_ENUMERATED = 5;

let hypotheses: usize = 0;
let count: i32 = 0;
let flipFlops: i32 = 0;
/** The lanes that survive, by hypothesis; and for each new lane, the one that it comes from. */
export let survivors: usize = 0;
export let sources: usize = 0;
let costs: usize = 0;
let oldCosts: usize = 0;
let table: usize = 0;
let counts: usize = 0;
let used: i32 = 0;
let seed: u64 = 0;

function field(hypothesis: i32, which: i32): i32 {
  return int(hypotheses, FIELDS * hypothesis + which);
}

function setField(hypothesis: i32, which: i32, value: i32): void {
  setInt(hypotheses, FIELDS * hypothesis + which, value);
}

function random(): u64 {
  seed ^= seed << 13;
  seed ^= seed >> 7;
  seed ^= seed << 17;
  return seed;
}

/** Lays out the work space for so many lanes and flip-flops from `base`, and returns where it ends. */
export function placeStates(base: usize, lanes: i32, states: i32): usize {
  flipFlops = states;
  seed = 0x2545f491;
  survivors = placeKeys(base, lanes, states);
  sources = survivors + 4 * <usize>lanes;
  table = sources + 4 * <usize>lanes;
  counts = table + 16 * <usize>lanes;
  costs = counts + 4 * COSTS;
  oldCosts = costs + <usize>lanes;
  return oldCosts + <usize>lanes;
}

/** Starts so many hypotheses from one state, which has a byte for each flip-flop. */
export function beginStates(list: usize, length: i32, state: usize): void {
  hypotheses = list;
  count = length;
  setFirstKey(state, flipFlops);
  setByte(costs, 0, 0);
  for (let hypothesis = 0; hypothesis < count; hypothesis++) {
    setField(hypothesis, ALIVE, 1);
    setField(hypothesis, DIED, -1);
    setField(hypothesis, LOSSY, 0);
    setInt(survivors, hypothesis, 0);
  }
}

/** Keeps `most` of the listed lanes, the cheapest, and among equals some evenly spread. */
function thin(list: usize, length: i32, most: i32): void {
  clear(counts, 4 * COSTS);
  for (let i = 0; i < length; i++)
    setInt(counts, byte(oldCosts, int(list, i)), int(counts, byte(oldCosts, int(list, i))) + 1);
  let dearest = 0;
  let room = most;
  while (int(counts, dearest) < room) room -= int(counts, dearest++);
  for (let i = 0, kept = 0, credit = 0; i < length; i++) {
    const cost = byte(oldCosts, int(list, i));
    if (cost === dearest) credit += room;
    if (cost > dearest || (cost === dearest && credit < int(counts, dearest))) continue;
    if (cost === dearest) credit -= int(counts, dearest);
    setInt(list, kept++, int(list, i));
  }
}

/**
 * Gives each hypothesis at most `budget` lanes, with `unknown` more free nets for all, and returns how many that makes. In
 * three values a set that does not fit is given up, since only a whole one proves anything.
 */
export function planLanes(unknown: i32, budget: i32, row: i32): i32 {
  const spare = costs;
  costs = oldCosts;
  oldCosts = spare;
  used = 0;
  for (let hypothesis = 0, list = survivors; hypothesis < count; hypothesis++) {
    let alive = field(hypothesis, ALIVE);
    setField(hypothesis, LANES, 0);
    if (alive === 0) continue;
    const own = list;
    list += 4 * <usize>alive;
    const gates = field(hypothesis, FREE);
    const bits = min(gates + unknown, max(min(MOST_ENUMERATED, 30 - clz(budget)), 31 - clz(budget / alive)));
    if (bits < gates + unknown || alive > budget >> bits) {
      setField(hypothesis, LOSSY, 1);
      if (ternary) {
        setField(hypothesis, ALIVE, 0);
        setField(hypothesis, DIED, row);
        continue;
      }
      if (alive > budget >> bits) thin(own, alive, budget >> bits);
      alive = min(alive, budget >> bits);
    }
    setField(hypothesis, FIRST, used);
    setField(hypothesis, LANES, alive << bits);
    setField(hypothesis, BITS, bits);
    let least = COSTS;
    for (let i = 0; i < alive; i++) least = min(least, byte(oldCosts, int(own, i)));
    const misbehaves = (1 << min(gates, bits)) - 1;
    for (let i = 0; i < alive; i++)
      for (let choice = 0, cost = byte(oldCosts, int(own, i)) - least; choice < 1 << bits; choice++) {
        setInt(sources, used, int(own, i));
        setByte(costs, used++, min(COSTS - 1, cost + <i32>((choice & misbehaves) !== 0)));
      }
  }
  return used;
}

/** Sets a hypothesis's lanes of a row: to 0 for -1, to 1 for -2, to unknown for -3, and else to that bit of each lane's choice. */
function setLanes(target: usize, hypothesis: i32, bit: i32): void {
  const first = field(hypothesis, FIRST);
  const end = first + field(hypothesis, LANES);
  for (let lane = first; lane < end; lane = (lane | 63) + 1) {
    const mask = (<u64>-1 >> <u64>(64 - min(end - lane, 64 - (lane & 63)))) << (<u64>(lane & 63));
    let bits: u64 = bit === -2 ? -1 : 0;
    if (bit >= field(hypothesis, BITS)) bits = random();
    else if (bit >= 0) {
      // Runs of 2^bit lanes, counted from the hypothesis's first.
      const shift = <u64>((lane & ~63) - first);
      if (bit < 6) bits = rotr<u64>((<u64>-1 / (((<u64>1) << (<u64>(1 << bit))) + 1)) << (<u64>(1 << bit)), shift);
      else for (let i: u64 = 0; i < 64; i++) bits |= (((shift + i) >> <u64>bit) & 1) << i;
    }
    const at = target + offsetOf(lane);
    store<u64>(at, (load<u64>(at) & ~mask) | (bits & mask));
    if (ternary) store<u64>(at + 8, (load<u64>(at + 8) & ~mask) | (bit === -3 ? mask : bits & mask));
  }
}

function fill(target: usize, bits: v128): void {
  for (let at: usize = 0; at < stride; at += 16) v128.store(target + at, bits);
}

/** Gives each of the `nets` its byte of `given` in every lane. An unknown one is drawn, unless there are three values. */
export function holdNets(nets: usize, length: i32, given: usize): void {
  for (let i = 0; i < length; i++) {
    const target = row(values, int(nets, i));
    const value = byte(given, i);
    if (value < 2 || ternary) fill(target, value < 2 ? i32x4.splat(-value) : i64x2(0, -1));
    else for (let at: usize = 0; at < stride; at += 8) store<u64>(target + at, random());
  }
}

/** The same for what each probe has read. */
export function holdReadings(given: usize): void {
  for (let probe = 0; probe < probeCount; probe++) {
    fill(knownRow(probe), i32x4.splat(byte(given, probe) < 2 ? -1 : 0));
    fill(readRow(probe), i32x4.splat(-(byte(given, probe) & 1)));
  }
}

/** After `planLanes`, once the stride fits: the state `nets`, and then the `unknown` nets, which follow the gates' choices. */
export function dealStates(nets: usize, unknown: usize, length: i32): void {
  spreadKeys(nets, flipFlops, sources, used);
  for (let i = 0; i < length; i++) {
    const target = row(values, int(unknown, i));
    for (let at: usize = 0; at < stride; at += 8) store<u64>(target + at, random());
    for (let hypothesis = 0; i < 30 && hypothesis < count; hypothesis++)
      if (field(hypothesis, FREE) + i < field(hypothesis, BITS))
        setLanes(target, hypothesis, field(hypothesis, FREE) + i);
  }
}

/**
 * `list` has four numbers for each faulty gate: its hypothesis, its node, and its `keep` and `toggle` as `setLanes` takes
 * them. A length of 0 only takes the forces of `before` such entries away.
 */
export function forceGates(list: usize, before: i32, length: i32): void {
  for (let i = 0; i < before; i++) setInt(forceOf, int(list, 4 * i + 1), -1);
  for (let i = 0, slots = 0; i < length; i++) {
    const hypothesis = int(list, 4 * i);
    const gate = int(list, 4 * i + 1);
    if (field(hypothesis, LANES) === 0) continue;
    if (int(forceOf, gate) < 0) {
      fill(row(forces, 2 * slots), i32x4.splat(-1));
      clear(row(forces, 2 * slots + 1), stride);
      setInt(forceOf, gate, slots++);
    }
    if (int(list, 4 * i + 2) !== -2) setLanes(row(forces, 2 * int(forceOf, gate)), hypothesis, -1);
    setLanes(row(forces, 2 * int(forceOf, gate) + 1), hypothesis, int(list, 4 * i + 3));
  }
}

/** After the simulation: keeps one lane for each state that the `nets` hold. Returns how many hypotheses are left. */
export function keepSurvivors(nets: usize, row: i32): i32 {
  clear(scratch, stride);
  for (let probe = 0; probe < probeCount; probe++)
    for (let at: usize = 0; at < stride; at += 16)
      v128.store(scratch + at, v128.or(v128.load(scratch + at), v128.load(wrongRow(probe) + at)));
  gatherKeys(nets, flipFlops, used);
  let left = 0;
  for (let hypothesis = 0, found = 0; hypothesis < count; hypothesis++) {
    const lanes = field(hypothesis, LANES);
    if (lanes === 0) continue;
    const shift = clz(2 * lanes - 1);
    const last = <i32>(<u32>-1 >>> shift);
    for (let slot = 0; slot <= last; slot += 4) v128.store(table + 4 * <usize>slot, i32x4.splat(-1));
    const before = found;
    for (let lane = field(hypothesis, FIRST), end = lane + lanes; lane < end; lane++) {
      if ((load<u64>(scratch + offsetOf(lane)) >> <u64>lane) & 1) continue;
      let hash = 0;
      for (let word = 0; word < width; word++) hash = (rotl(hash, 15) ^ int(keys, lane * width + word)) * 0x3d4d51cb;
      let slot = hash >>> shift;
      while (int(table, slot) >= 0 && !isSameKey(int(survivors, int(table, slot)), lane)) slot = (slot + 1) & last;
      if (int(table, slot) < 0) setInt(table, slot, found++);
      else if (byte(costs, int(survivors, int(table, slot))) <= byte(costs, lane)) continue;
      setInt(survivors, int(table, slot), lane);
    }
    setField(hypothesis, ALIVE, found - before);
    if (found === before) setField(hypothesis, DIED, row);
    else left++;
  }
  return left;
}
