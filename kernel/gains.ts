/**
 * What inverting each net would mend and break, for all nets at about the cost of simulating the stems.
 *
 * A stem is a net with several readers, or a probe. Every other net acts through one stem, in the lanes in which the
 * gates between let it (critical path tracing, Abramovici et al., 1983). So each stem is inverted once, and the wrong
 * bits that vanish and appear are counted by lane.
 */
import { exceeds, increment, PLANES, total } from "./counter";
import {
  before,
  byte,
  copy,
  fanin,
  faninStart,
  fanout,
  fanoutStart,
  forceOf,
  forces,
  inputCount,
  int,
  isClear,
  lanes,
  live,
  marks,
  OR,
  op,
  probeOf,
  row,
  setInt,
  size,
  stride,
  touched,
  values,
  XOR,
} from "./memory";
import { addSteps, flipOnly, givenBlock, rollBack, steps, touchedCount, trial } from "./simulate";
import { reachRow, trace } from "./trace";

/** For each net: mended and broken bits where it is 0, the same where it is 1, and the gain of the best choice of lanes. */
const FIELDS = 5;

let mended: usize = 0;
let broken: usize = 0;
let mendedPlanes: i32 = 0;
let brokenPlanes: i32 = 0;
/** The lanes in which the stem mends more than it breaks. */
let helpful: usize = 0;
let mask: usize = 0;
/** For each net, the lanes in which inverting it inverts its stem. */
let passes: usize = 0;
let stack: usize = 0;

export function placeGains(base: usize): usize {
  mended = base;
  broken = row(mended, PLANES);
  helpful = row(broken, PLANES);
  mask = row(helpful, 1);
  passes = row(mask, 2);
  stack = row(passes, size);
  return stack + 4 * <usize>size;
}

/** The one live node that reads a net which is no stem, or -1. */
function onlyReader(net: i32): i32 {
  if (int(probeOf, net) >= 0) return -1;
  let reader = -1;
  for (let pin = int(fanoutStart, net); pin < int(fanoutStart, net + 1); pin++) {
    if (!byte(live, int(fanout, pin))) continue;
    if (reader >= 0) return -1;
    reader = int(fanout, pin);
  }
  return reader;
}

/** Counts what inverting the net does in each lane, and returns the row of those where it helps. */
export function weigh(net: i32): usize {
  trial(net);
  mendedPlanes = brokenPlanes = 0;
  for (let i = 0; i < touchedCount; i++) {
    if (int(touched, i) < size) continue;
    for (let at: usize = 0; at < stride; at += 16) {
      const was = v128.load(row(before, i) + at);
      const now = v128.load(row(values, int(touched, i)) + at);
      mendedPlanes = increment(mended, stride, mendedPlanes, at, v128.andnot(was, now));
      brokenPlanes = increment(broken, stride, brokenPlanes, at, v128.andnot(now, was));
    }
  }
  rollBack();
  for (let at: usize = 0; at < stride; at += 16)
    v128.store(helpful + at, inline.always(exceeds(mended, mendedPlanes, broken, brokenPlanes, at)));
  return helpful;
}

/** After `weigh`: the bits that inverting the net in these lanes mends, and those that it breaks. */
export function mendedIn(where: usize): i32 {
  return total(mended, stride, mendedPlanes, where);
}

export function brokenIn(where: usize): i32 {
  return total(broken, stride, brokenPlanes, where);
}

function record(net: i32, out: usize): void {
  for (let value = 0; value < 2; value++) {
    for (let at: usize = 0; at < stride; at += 16)
      v128.store(
        mask + at,
        v128.and(v128.load(row(passes, net) + at), v128.xor(givenBlock(net, at), i32x4.splat(value - 1))),
      );
    setInt(out, FIELDS * net + 2 * value, mendedIn(mask));
    setInt(out, FIELDS * net + 2 * value + 1, brokenIn(mask));
  }
  for (let at: usize = 0; at < stride; at += 16)
    v128.store(mask + at, v128.and(v128.load(row(passes, net) + at), v128.load(helpful + at)));
  setInt(out, FIELDS * net + 4, mendedIn(mask) - brokenIn(mask));
  addSteps(4);
}

function passThrough(reader: i32, pin: i32): void {
  const kind = byte(op, reader);
  const force = int(forceOf, reader);
  for (let at: usize = 0; at < stride; at += 16) {
    let open = v128.load(row(passes, reader) + at);
    if (force >= 0) open = v128.and(open, v128.load(row(forces, 2 * force) + at));
    for (let other = int(faninStart, reader); kind < XOR && other < int(faninStart, reader + 1); other++)
      if (other !== pin)
        open = v128.and(
          open,
          v128.xor(v128.load(row(values, int(fanin, other)) + at), i32x4.splat(kind < OR ? 0 : -1)),
        );
    v128.store(row(passes, int(fanin, pin)) + at, open);
  }
}

/** Starts `gains`: only a net on a trace from a wrong probe can mend it. */
export function beginGains(out: usize): void {
  memory.fill(out, 0, 4 * FIELDS * size);
  trace(mask, lanes, true);
}

/**
 * Fills in `out` for the stems from `from` on, and returns where to go on once it has taken `most` steps.
 * With `onlyMending`, a stem is inverted only where it is on a trace. That dies out much sooner, and counts less as broken.
 */
export function gains(out: usize, from: i32, most: i32, onlyMending: bool): i32 {
  let stem = max(from, inputCount);
  for (const last = steps + <f64>most; stem < size && steps < last; stem++) {
    if (!byte(marks, stem) || onlyReader(stem) >= 0) continue;
    flipOnly(onlyMending ? reachRow(stem) : 0);
    weigh(stem);
    flipOnly(0);
    if (mendedPlanes === 0) continue;
    copy(row(passes, stem), lanes, stride);
    setInt(stack, 0, stem);
    for (let top = 1; top > 0; ) {
      const net = int(stack, --top);
      record(net, out);
      for (let pin = int(faninStart, net); pin < int(faninStart, net + 1); pin++) {
        const input = int(fanin, pin);
        if (input < inputCount || !byte(marks, input) || onlyReader(input) < 0) continue;
        passThrough(net, pin);
        if (!isClear(row(passes, input), stride)) setInt(stack, top++, input);
      }
    }
  }
  return stem;
}
