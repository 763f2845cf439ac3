/**
 * Path tracing on whole rows; `src/diagnosis/by-simulation/path-trace.ts` has the idea. A net's row of `reach` has two
 * halves, for two traces of each vector: from its first wrong probe and from its last.
 */
import {
  byte,
  clear,
  countBits,
  fanin,
  faninStart,
  forceOf,
  forces,
  inputCount,
  int,
  knownRow,
  lanes,
  live,
  marks,
  OR,
  op,
  probeCount,
  probeNets,
  probeOf,
  reach,
  row,
  setByte,
  setInt,
  size,
  stride,
  values,
  wrongRow,
  XOR,
} from "./memory";
import { addSteps, holdsReadings } from "./simulate";
import { certainly } from "./ternary";

/** Valid only for a net that `marks` marks. */
export function reachRow(net: i32): usize {
  return row(reach, 2 * net);
}

function extend(net: i32, at: usize, bits: v128): void {
  if (!v128.any_true(bits)) return;
  const place = reachRow(net);
  if (!byte(marks, net)) {
    setByte(marks, net, 1);
    clear(place, 2 * stride);
  }
  v128.store(place + at, v128.or(v128.load(place + at), bits));
}

/** No fault upstream can change an input, a net that is not live, or one that is held at its reading. */
function follow(input: i32, half: usize, at: usize, bits: v128): void {
  if (input < inputCount || !byte(live, input)) return;
  const probe = int(probeOf, input);
  inline.always(
    extend(input, half + at, probe >= 0 && holdsReadings ? v128.andnot(bits, v128.load(knownRow(probe) + at)) : bits),
  );
}

/** The lanes in which an input has the value that decides its reader alone. */
function deciding(input: i32, at: usize, neutral: v128): v128 {
  return inline.always(certainly(v128.xor(v128.load(row(values, input) + at), neutral)));
}

function traceNode(net: i32, half: usize): void {
  const kind = byte(op, net);
  const first = int(faninStart, net);
  const end = int(faninStart, net + 1);
  const force = int(forceOf, net);
  const neutral = i32x4.splat(kind < OR ? -1 : 0);
  for (let at: usize = 0; at < stride; at += 16) {
    let undecided = v128.load(reachRow(net) + half + at);
    if (force >= 0) undecided = v128.and(undecided, v128.load(row(forces, 2 * force) + at));
    if (!v128.any_true(undecided)) continue;
    if (kind < XOR && end - first > 1) {
      // A primary input that decides the gate ends the trace, which keeps the conflict small.
      for (let pin = first; pin < end; pin++)
        if (int(fanin, pin) < inputCount)
          undecided = v128.andnot(undecided, inline.always(deciding(int(fanin, pin), at, neutral)));
      for (let pin = first; pin < end; pin++) {
        const input = int(fanin, half ? first + end - 1 - pin : pin);
        const decides = v128.and(undecided, inline.always(deciding(input, at, neutral)));
        inline.always(follow(input, half, at, decides));
        undecided = v128.andnot(undecided, decides);
      }
    }
    for (let pin = first; pin < end; pin++) inline.always(follow(int(fanin, pin), half, at, undecided));
  }
}

/**
 * Marks the nets on the traces of the lanes `among`, and puts those that have one in both halves of `active`. `every`
 * starts from all wrong probes, in the first half alone.
 */
export function trace(active: usize, among: usize, every: bool): void {
  memory.fill(marks, 0, size);
  clear(active, 2 * stride);
  for (let half: usize = 0; half <= (every ? 0 : stride); half += stride) {
    for (let i = 0; i < probeCount; i++) {
      const probe = half ? probeCount - 1 - i : i;
      const net = int(probeNets, probe);
      if (!byte(live, net)) continue;
      for (let at: usize = 0; at < stride; at += 16) {
        const wrong = v128.and(v128.load(wrongRow(probe) + at), v128.load(among + at));
        const taken = v128.load(active + half + at);
        extend(net, half + at, every ? wrong : v128.andnot(wrong, taken));
        v128.store(active + half + at, v128.or(taken, wrong));
      }
    }
  }
  let count = size >> 3;
  for (let net = size - 1; net >= inputCount; net--) {
    if (!byte(marks, net)) continue;
    traceNode(net, 0);
    if (!every) traceNode(net, stride);
    count += 3;
  }
  addSteps(count);
}

/** For each net, the failing vectors on whose traces it lies. `spare` is room for two rows. */
export function countTraces(out: usize, spare: usize): void {
  trace(spare, lanes, true);
  for (let net = 0; net < size; net++) setInt(out, net, byte(marks, net) ? countBits(reachRow(net), stride) : 0);
}
