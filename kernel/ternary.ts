/**
 * Three-valued rows. A block then holds 64 vectors: its low half says "certainly 1" and its high half "possibly 1", so
 * AND and OR work as ever. A probe is wrong only where it is certainly so, and that is kept in the low half.
 */
import { byte, fanin, faninStart, forceOf, forces, int, OR, op, row, stride, values, XOR } from "./memory";

export let ternary: bool = false;

export function swapped(bits: v128): v128 {
  return i64x2.shuffle(bits, bits, 1, 0);
}

/** Where `bits` holds whatever the unknown values are, and where it holds for some. */
export function certainly(bits: v128): v128 {
  return ternary ? v128.and(bits, inline.always(swapped(bits))) : bits;
}

export function possibly(bits: v128): v128 {
  return ternary ? v128.or(bits, inline.always(swapped(bits))) : bits;
}

/** Inverting an unknown value leaves its halves the wrong way round. */
function ordered(bits: v128): v128 {
  return i64x2.shuffle(inline.always(certainly(bits)), inline.always(possibly(bits)), 0, 2);
}

export function evaluateTernary(net: i32, out: usize): void {
  const kind = byte(op, net);
  const force = int(forceOf, net);
  const first = int(faninStart, net);
  const pins = int(faninStart, net + 1) - first;
  if (force < 0 && kind < XOR && (pins === 1 || pins === 2)) {
    const a = row(values, int(fanin, first));
    const b = row(values, int(fanin, first + pins - 1));
    for (let at: usize = 0; at < stride; at += 16) {
      const result =
        kind < OR ? v128.and(v128.load(a + at), v128.load(b + at)) : v128.or(v128.load(a + at), v128.load(b + at));
      v128.store(out + at, kind & 1 ? v128.not(inline.always(swapped(result))) : result);
    }
    return;
  }
  for (let at: usize = 0; at < stride; at += 16) {
    let result = i32x4.splat(kind < OR ? -1 : 0);
    let unknown = i32x4.splat(0);
    for (let pin = int(faninStart, net); pin < int(faninStart, net + 1); pin++) {
      const input = v128.load(row(values, int(fanin, pin)) + at);
      if (kind < XOR) result = kind < OR ? v128.and(result, input) : v128.or(result, input);
      else {
        result = v128.xor(result, input);
        unknown = v128.or(unknown, v128.xor(input, inline.always(swapped(input))));
      }
    }
    result = v128.xor(v128.bitselect(i64x2(0, -1), result, unknown), i32x4.splat(-(kind & 1)));
    if (force >= 0) {
      const keep = row(forces, 2 * force) + at;
      result = v128.xor(v128.and(inline.always(ordered(result)), v128.load(keep)), v128.load(keep + stride));
    }
    v128.store(out + at, inline.always(ordered(result)));
  }
}
