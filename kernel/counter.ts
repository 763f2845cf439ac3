/** A counter for each lane, sliced by bit: plane `p` is a row that holds bit `p` of every count. */
import { clear, row } from "./memory";

export const PLANES = 24;

/** Adds 1 in the lanes of `bits`, which start at byte `at` of a row. Returns how many planes are in use then. */
export function increment(planes: usize, bytes: usize, used: i32, at: usize, bits: v128): i32 {
  let plane = 0;
  for (let carry = bits; v128.any_true(carry); plane++) {
    const place = planes + <usize>plane * bytes;
    if (plane >= used) clear(place, bytes);
    const old = v128.load(place + at);
    v128.store(place + at, v128.xor(old, carry));
    carry = v128.and(old, carry);
  }
  return max(used, plane);
}

/** The sum of the counts in the lanes of `mask`. */
export function total(planes: usize, bytes: usize, used: i32, mask: usize): i32 {
  let sum: u64 = 0;
  for (let at: usize = 0; at < bytes; at += 8) {
    const wanted = load<u64>(mask + at);
    if (wanted !== 0)
      for (let plane = 0; plane < used; plane++)
        sum += popcnt(wanted & load<u64>(planes + <usize>plane * bytes + at)) << plane;
  }
  return <i32>sum;
}

/** The lane of `mask` with the lowest count, or -1 if `mask` is empty. */
export function lowest(planes: usize, bytes: usize, used: i32, mask: usize): i32 {
  let best = -1;
  let least = i32.MAX_VALUE;
  for (let at: usize = 0; at < bytes; at += 8) {
    let left = load<u64>(mask + at);
    if (left === 0) continue;
    let count = 0;
    for (let plane = used - 1; plane >= 0; plane--) {
      const without = left & ~load<u64>(planes + <usize>plane * bytes + at);
      if (without !== 0) left = without;
      else count |= 1 << plane;
    }
    if (count >= least) continue;
    least = count;
    best = 8 * <i32>at + <i32>ctz(left);
  }
  return best;
}

/** The lanes of the block at `at` in which the first counter is above the second. Planes beyond those in use are 0. */
export function exceeds(first: usize, firstUsed: i32, second: usize, secondUsed: i32, at: usize): v128 {
  let more = i32x4.splat(0);
  for (let plane = 0; plane < max(firstUsed, secondUsed); plane++) {
    const a = plane < firstUsed ? v128.load(row(first, plane) + at) : i32x4.splat(0);
    const b = plane < secondUsed ? v128.load(row(second, plane) + at) : i32x4.splat(0);
    more = v128.bitselect(a, more, v128.xor(a, b));
  }
  return more;
}
