/**
 * One node of a hitting-set tree over faults: the conflicts of the present state as a matrix, with a line for each
 * fault and a lane for each conflict, and from it the faults to branch on.
 *
 * A fault is in a conflict only if it is on the trace and changes the net's value there.
 */
import { increment, lowest, PLANES } from "./counter";
import { traceInversions } from "./inversions";
import { byte, copy, countBits, inputCount, int, isClear, lanes, marks, setInt, size, stride } from "./memory";
import { addSteps, givenBlock } from "./simulate";
import { possibly } from "./ternary";
import { reachRow, trace } from "./trace";

let bytes: usize = 0;
let matrix: usize = 0;
let members: usize = 0;
let counts: usize = 0;
let order: usize = 0;
let starts: usize = 0;
let sizes: usize = 0;
let active: usize = 0;
let rest: usize = 0;
let apart: usize = 0;
let lines: i32 = 0;
let sizePlanes: i32 = 0;

function lineOf(index: i32): usize {
  return matrix + <usize>index * bytes;
}

function holds(index: i32, lane: i32): bool {
  return ((load<u8>(lineOf(index) + <usize>(lane >> 3)) >> <u8>(lane & 7)) & 1) !== 0;
}

/** Lays out the work space for so many faults from `base`, and returns where it ends. */
export function placeBranches(base: usize, faults: i32): usize {
  bytes = 2 * stride;
  matrix = base;
  sizes = matrix + <usize>(faults + 1) * bytes;
  active = sizes + <usize>PLANES * bytes;
  rest = active + bytes;
  apart = rest + bytes;
  members = apart + bytes;
  counts = members + 4 * <usize>faults;
  order = counts + 4 * <usize>faults;
  starts = order + 4 * <usize>faults;
  return starts + 4 * (8 * bytes + 2);
}

/** `changes` has two words for each way to fail: whether it changes a 0, and a 1. Lines with fewer conflicts than `least` are left out. */
function fill(open: usize, perGate: i32, changes: usize, least: i32): void {
  lines = 0;
  for (let net = inputCount; net < size; net++) {
    if (!byte(marks, net)) continue;
    for (let way = 0; way < perGate; way++) {
      if (!byte(open, perGate * net + way)) continue;
      const onZero = i32x4.splat(int(changes, 2 * way));
      const onOne = i32x4.splat(int(changes, 2 * way + 1));
      const line = lineOf(lines);
      for (let at: usize = 0; at < stride; at += 16) {
        const acts = inline.always(possibly(v128.bitselect(onOne, onZero, inline.always(givenBlock(net, at)))));
        v128.store(line + at, v128.and(acts, v128.load(reachRow(net) + at)));
        v128.store(line + stride + at, v128.and(acts, v128.load(reachRow(net) + stride + at)));
      }
      const count = countBits(line, bytes);
      if (count < least) continue;
      setInt(members, lines, perGate * net + way);
      setInt(counts, lines++, count);
    }
  }
}

/** Orders the lines by their conflicts, the most first, and counts each conflict's faults. */
function survey(conflicts: i32): void {
  memory.fill(starts, 0, 4 * (conflicts + 2));
  for (let i = 0; i < lines; i++)
    setInt(starts, conflicts - int(counts, i) + 1, int(starts, conflicts - int(counts, i) + 1) + 1);
  for (let i = 0; i <= conflicts; i++) setInt(starts, i + 1, int(starts, i + 1) + int(starts, i));
  sizePlanes = 0;
  for (let i = 0; i < lines; i++) {
    const missed = conflicts - int(counts, i);
    setInt(order, int(starts, missed), i);
    setInt(starts, missed, int(starts, missed) + 1);
    for (let at: usize = 0; at < bytes; at += 16)
      sizePlanes = inline.always(increment(sizes, bytes, sizePlanes, at, v128.load(lineOf(i) + at)));
  }
  addSteps(2 * lines);
}

/** Whether one open fault is in at least `least` of the conflicts in `rest`. A closed one has the count 0. */
function someHits(least: i32, all: i32): bool {
  const smallest = least === all ? lowest(sizes, bytes, sizePlanes, rest) : -1;
  for (let k = 0; k < lines; k++) {
    const i = int(order, k);
    const count = int(counts, i);
    if (count === 0) continue;
    if (count < least) break;
    if (smallest >= 0 && !holds(i, smallest)) continue;
    let spare = all - least;
    for (let at: usize = 0; at < bytes && spare >= 0; at += 8)
      spare -= <i32>popcnt(load<u64>(rest + at) & ~load<u64>(lineOf(i) + at));
    if (spare >= 0) return true;
  }
  return false;
}

/** Whether `rest` has more than `most` conflicts of which no two share an open fault. */
function hasMoreApart(most: i32): bool {
  copy(apart, rest, bytes);
  for (let found = 0; found < most; found++) {
    const lane = lowest(sizes, bytes, sizePlanes, apart);
    if (lane < 0) return false;
    let empty = true;
    for (let i = 0; i < lines; i++) {
      if (!holds(i, lane) || int(counts, i) === 0) continue;
      empty = false;
      for (let at: usize = 0; at < bytes; at += 16)
        v128.store(apart + at, v128.andnot(v128.load(apart + at), v128.load(lineOf(i) + at)));
    }
    if (empty) return true;
  }
  return !isClear(apart, bytes);
}

/** False only if `more` open faults cannot hit all the conflicts in `rest`. */
function mayHit(more: i32): bool {
  const all = countBits(rest, bytes);
  addSteps(more === 1 ? lines >> 4 : (lines * more) >> 2);
  return all === 0 || (someHits((all + more - 1) / more, all) && (more === 1 || !hasMoreApart(more)));
}

/**
 * Lists in `out` faults of which any `more` that put the present state right must hold one, and returns how many.
 * Each is to be closed after its branch. One that needs no branch, since it cannot be completed, is written as ~fault.
 * `free` lists the forced gates that may give any value.
 */
export function branches(
  open: usize,
  perGate: i32,
  changes: usize,
  more: i32,
  out: usize,
  free: usize,
  freeCount: i32,
): i32 {
  if (freeCount > 0) traceInversions(free, freeCount, active);
  else trace(active, lanes, false);
  const conflicts = countBits(active, bytes);
  if (conflicts === 0) return 0;
  fill(open, perGate, changes, more === 1 ? conflicts : 1);
  if (more === 1) {
    memory.copy(out, members, 4 * lines);
    return lines;
  }
  survey(conflicts);
  copy(rest, active, bytes);
  if (!mayHit(more)) return 0;
  // One of the faults is in the smallest conflict, and one is in its share of them all: whichever are fewer.
  const smallest = lowest(sizes, bytes, sizePlanes, active);
  let balance = 0;
  for (let i = 0; i < lines; i++) balance += <i32>holds(i, smallest) - <i32>(int(counts, i) * more >= conflicts);
  let found = 0;
  for (let k = 0; k < lines; k++) {
    const i = int(order, k);
    if (balance < 0 ? !holds(i, smallest) : int(counts, i) * more < conflicts) continue;
    for (let at: usize = 0; at < bytes; at += 16)
      v128.store(rest + at, v128.andnot(v128.load(active + at), v128.load(lineOf(i) + at)));
    setInt(counts, i, 0);
    setInt(out, found++, mayHit(more - 1) ? int(members, i) : ~int(members, i));
  }
  return found;
}
