/** Gates that may give any value. Each has a force, and an inversion is one choice of the gates to invert. */
import { exceeds, increment, PLANES } from "./counter";
import {
  byte,
  clear,
  copy,
  forceOf,
  forces,
  inputCount,
  int,
  isClear,
  lanes,
  live,
  marks,
  probeCount,
  probeNets,
  row,
  setByte,
  size,
  stride,
  wrongRow,
} from "./memory";
import { addSteps, propagate, schedule } from "./simulate";
import { reachRow, trace } from "./trace";

const MOST_GATES = 16;

let now: usize = 0;
let least: usize = 0;
let kept: usize = 0;
/** The lanes that no inversion has explained. */
let left: usize = 0;
let union: usize = 0;
let unionMarks: usize = 0;

export function placeInversions(base: usize): usize {
  now = base;
  least = row(now, PLANES);
  kept = row(least, PLANES);
  left = row(kept, MOST_GATES);
  union = row(left, 1);
  unionMarks = row(union, 2 * size);
  return unionMarks + <usize>size;
}

function toggleRow(gate: i32): usize {
  return row(forces, 2 * int(forceOf, gate) + 1);
}

/** Goes on to the next inversion in Gray-code order. */
function turn(gates: usize, inversion: i32): void {
  const gate = int(gates, ctz(inversion));
  for (let at: usize = 0; at < stride; at += 16)
    v128.store(toggleRow(gate) + at, v128.not(v128.load(toggleRow(gate) + at)));
  schedule(gate);
  propagate();
}

function keepWrongLanes(): void {
  for (let at: usize = 0; at < stride; at += 16) {
    let wrong = i32x4.splat(0);
    for (let probe = 0; probe < probeCount; probe++)
      if (byte(live, int(probeNets, probe))) wrong = v128.or(wrong, v128.load(wrongRow(probe) + at));
    v128.store(left + at, v128.and(wrong, v128.load(left + at)));
  }
  addSteps(probeCount >> 3);
}

/** Whether each vector is explained by some inversion of the forced gates. They are left in any of them. */
export function someInversionExplains(gates: usize, count: i32): bool {
  propagate();
  copy(left, lanes, stride);
  for (let inversion = 0; inversion < 1 << count; inversion++) {
    if (inversion > 0) turn(gates, inversion);
    keepWrongLanes();
    if (isClear(left, stride)) return true;
  }
  return false;
}

/** Like `trace`, for the vectors that no inversion explains. Any inversion may be the one to mend, so a conflict is their union. */
export function traceInversions(gates: usize, count: i32, active: usize): void {
  propagate();
  copy(left, lanes, stride);
  memory.fill(unionMarks, 0, size);
  for (let inversion = 0; inversion < 1 << count; inversion++) {
    if (inversion > 0) turn(gates, inversion);
    keepWrongLanes();
    trace(active, left, false);
    for (let net = inputCount; net < size; net++) {
      if (!byte(marks, net)) continue;
      const place = row(union, 2 * net);
      if (!byte(unionMarks, net)) clear(place, 2 * stride);
      setByte(unionMarks, net, 1);
      for (let at: usize = 0; at < 2 * stride; at += 16)
        v128.store(place + at, v128.or(v128.load(place + at), v128.load(reachRow(net) + at)));
    }
  }
  memory.copy(marks, unionMarks, size);
  for (let half: usize = 0; half <= stride; half += stride) {
    copy(active + half, left, stride);
    for (let net = inputCount; net < size; net++) {
      for (let at: usize = 0; byte(marks, net) && at < stride; at += 16)
        v128.store(
          reachRow(net) + half + at,
          v128.and(v128.load(row(union, 2 * net) + half + at), v128.load(left + at)),
        );
    }
  }
}

function countWrong(planes: usize, used: i32): void {
  clear(planes, <usize>used * stride);
  for (let probe = 0; probe < probeCount; probe++) {
    if (!byte(live, int(probeNets, probe))) continue;
    for (let at: usize = 0; at < stride; at += 16) increment(planes, stride, used, at, v128.load(wrongRow(probe) + at));
  }
  addSteps(probeCount >> 1);
}

/** Tries every inversion, leaves the best in each lane, and returns the wrong bits. */
export function bestInversions(gates: usize, count: i32): i32 {
  const used = 32 - clz(probeCount);
  propagate();
  countWrong(least, used);
  for (let i = 0; i < count; i++) copy(row(kept, i), toggleRow(int(gates, i)), stride);
  for (let inversion = 1; inversion < 1 << count; inversion++) {
    turn(gates, inversion);
    countWrong(now, used);
    for (let at: usize = 0; at < stride; at += 16) {
      const better = inline.always(exceeds(least, used, now, used, at));
      if (!v128.any_true(better)) continue;
      for (let plane = 0; plane < used; plane++) take(row(least, plane) + at, row(now, plane) + at, better);
      for (let i = 0; i < count; i++) take(row(kept, i) + at, toggleRow(int(gates, i)) + at, better);
    }
  }
  for (let i = 0; i < count; i++) {
    copy(toggleRow(int(gates, i)), row(kept, i), stride);
    schedule(int(gates, i));
  }
  return propagate();
}

function take(to: usize, from: usize, where: v128): void {
  v128.store(to, v128.bitselect(v128.load(from), v128.load(to), where));
}
