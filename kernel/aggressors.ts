/** The nets whose values would put a victim's wrong lanes right, if the two were bridged. */
import { int, row, setInt, stride, values } from "./memory";
import { addSteps } from "./simulate";

/**
 * `wishes` has four rows: the lanes in which a 0 on the victim helps and harms, and the same for a 1. A net's gain is
 * the lanes that it helps less those that it harms: with its 0s, as in a wired AND; its 1s, as in a wired OR; or both.
 * `least` has the gain to reach in each of these three ways. Writes `4 * net + way` to `out`, and returns how many.
 */
export function aggressors(nets: usize, count: i32, wishes: usize, least: usize, out: usize): i32 {
  let found = 0;
  for (let i = 0; i < count; i++) {
    const net = int(nets, i);
    let zeros: i64 = 0;
    let ones: i64 = 0;
    for (let at: usize = 0; at < stride; at += 8) {
      const bits = load<i64>(row(values, net) + at);
      zeros += popcnt(~bits & load<i64>(wishes + at)) - popcnt(~bits & load<i64>(row(wishes, 1) + at));
      ones += popcnt(bits & load<i64>(row(wishes, 2) + at)) - popcnt(bits & load<i64>(row(wishes, 3) + at));
    }
    if (zeros >= int(least, 0)) setInt(out, found++, 4 * net);
    if (ones >= int(least, 1)) setInt(out, found++, 4 * net + 1);
    if (zeros + ones >= int(least, 2)) setInt(out, found++, 4 * net + 2);
  }
  addSteps(count);
  return found;
}
