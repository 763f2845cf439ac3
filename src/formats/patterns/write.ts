import { portsOf } from "../../circuit/circuit.js";
import { type Patterns, pointName } from "../../tester/patterns.js";
import { observationCsv } from "../observations/write.js";

/** A pin as a fail log names it. */
export const loggedPin = (pin: string): string => (/[\s,;|#=]|^\/\//.test(pin) ? `"${pin}"` : pin);

/** A fail log in TetraMAX's form, from indexes into the patterns' `bits`. */
export function* failLogLines({ points, bits }: Patterns, failing: readonly number[]): Generator<string> {
  for (const at of failing) {
    const point = points[at % points.length];
    const pin = loggedPin(point.pin);
    yield `${Math.floor(at / points.length)} ${pointName({ ...point, pin })} (exp=${bits[at] & 1}, got=${~bits[at] & 1})\n`;
  }
}

/** Patterns without scan chains: every input, and then the outputs that are expected. */
export function patternCsv({ circuit, expected }: Patterns): Generator<string> {
  const [nets, columns] = [
    Int32Array.from(portsOf(circuit)),
    new Map(Array.from(expected.nets, (net, column) => [net, column])),
  ];
  const [sources, width] = [nets.map((net) => columns.get(net) as number), expected.nets.length];
  const values = new Uint8Array(expected.vectors * nets.length).map(
    (_, at) => expected.values[Math.floor(at / nets.length) * width + sources[at % nets.length]],
  );
  return observationCsv(circuit, [{ ...expected, nets, values }], false);
}
