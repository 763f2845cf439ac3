/**
 * Between a device's table, with a byte for each value and a line for each vector, and rows of bits. Both ways go by
 * tiles of 16 columns and 32 lines, so a table needs a multiple of 32 lines, and 16 bytes of room after it.
 */
import { int } from "./memory";

/** Bit `shift` of eight lines of 16 cells, as a byte for each column. */
function gather(cells: usize, columns: usize, shift: i32): v128 {
  let bits = i8x16.splat(0);
  for (let line: usize = 8; line > 0; line--)
    bits = v128.or(
      i8x16.add(bits, bits),
      v128.and(i16x8.shr_u(v128.load(cells + (line - 1) * columns), shift), i8x16.splat(1)),
    );
  return bits;
}

function lowBytes(a: v128, b: v128): v128 {
  return i8x16.shuffle(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
}

function highBytes(a: v128, b: v128): v128 {
  return i8x16.shuffle(a, b, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
}

/** Four vectors with a byte for each column become a word for each column. Doing it twice more undoes it. */
function interleave(tile: usize): void {
  for (let round = 0; round < 2; round++) {
    const a = v128.load(tile);
    const b = v128.load(tile, 16);
    const c = v128.load(tile, 32);
    const d = v128.load(tile, 48);
    v128.store(tile, inline.always(lowBytes(a, c)));
    v128.store(tile, inline.always(highBytes(a, c)), 16);
    v128.store(tile, inline.always(lowBytes(b, d)), 32);
    v128.store(tile, inline.always(highBytes(b, d)), 48);
  }
}

/** Bit `shift` of each value goes to the row at `targets[column]`, unless that is 0. `tile` is room for 64 bytes. */
export function pack(table: usize, lines: i32, columns: i32, targets: usize, shift: i32, tile: usize): void {
  for (let line = 0; line < lines; line += 32) {
    for (let column = 0; column < columns; column += 16) {
      for (let part = 0; part < 4; part++)
        v128.store(
          tile + <usize>(16 * part),
          inline.always(gather(table + <usize>((line + 8 * part) * columns + column), columns, shift)),
        );
      inline.always(interleave(tile));
      for (let i = 0, count = min(16, columns - column); i < count; i++) {
        const target = <usize>int(targets, column + i);
        if (target) store<i32>(target + <usize>(line >> 3), int(tile, i));
      }
    }
  }
}

/** The other way. Columns go from the last, so that what runs over a line's end is overwritten afterwards. */
export function unpack(table: usize, lines: i32, columns: i32, sources: usize, tile: usize): void {
  for (let line = 0; line < lines; line += 32) {
    for (let column = (columns - 1) & ~15; column >= 0; column -= 16) {
      for (let i = 0, count = min(16, columns - column); i < count; i++)
        store<i32>(tile + <usize>(4 * i), load<i32>(<usize>int(sources, column + i) + <usize>(line >> 3)));
      interleave(tile);
      interleave(tile);
      for (let bit = 0; bit < 32; bit++) {
        const bits = v128.load(tile + <usize>(16 * (bit >> 3)));
        v128.store(
          table + <usize>((line + bit) * columns + column),
          v128.and(i16x8.shr_u(bits, bit & 7), i8x16.splat(1)),
        );
      }
    }
  }
}

/** Whether every one of so many values is 0 or 1. */
export function areBits(table: usize, count: usize): bool {
  let any = i8x16.splat(0);
  for (let at: usize = 0; at < count; at += 16) any = v128.or(any, v128.load(table + at));
  return !v128.any_true(v128.andnot(any, i8x16.splat(1)));
}

/** Writes each of `count` values as 0, 1 or X, and a comma. There must be 32 bytes of room after `text`'s end. */
export function spell(table: usize, count: usize, text: usize): void {
  const characters = i8x16(48, 49, 88, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
  for (let at: usize = 0; at < count; at += 16) {
    const cells = i8x16.swizzle(characters, v128.load(table + at));
    v128.store(text + 2 * at, inline.always(lowBytes(cells, i8x16.splat(44))));
    v128.store(text + 2 * at, inline.always(highBytes(cells, i8x16.splat(44))), 16);
  }
}
