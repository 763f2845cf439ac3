import { type Patterns, pointName } from "../../tester/patterns.js";

/** A fail log in TetraMAX's form, from indexes into the patterns' `bits`. */
export function* failLogLines({ points, bits }: Patterns, failing: readonly number[]): Generator<string> {
  for (const at of failing) {
    const point = points[at % points.length];
    const pin = /[\s,;|#=]|^\/\//.test(point.pin) ? `"${point.pin}"` : point.pin;
    yield `${Math.floor(at / points.length)} ${pointName({ ...point, pin })} (exp=${bits[at] & 1}, got=${~bits[at] & 1})\n`;
  }
}
