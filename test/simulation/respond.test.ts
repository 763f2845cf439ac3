import { expect, test } from "vitest";
import { readCircuit } from "../../src/index.js";
import { healthyValues } from "../../src/simulation/respond.js";
import { Random } from "../../src/support/random.js";

test("many vectors with unknown inputs give what each gives alone", async () => {
  const circuit = await readCircuit("adder4");
  const random = new Random(1);
  // The last input has no column.
  const [nets, all] = [circuit.inputCount - 1, circuit.size].map((length) => Int32Array.from({ length }, (_, i) => i));
  const values = Uint8Array.from({ length: 2200 * nets.length }, () => random.pick([0, 0, 1, 1, 2]));
  const respond = (from, to) =>
    healthyValues(
      circuit,
      { name: "", nets, vectors: to - from, values: values.subarray(from * nets.length, to * nets.length) },
      all,
    );
  const whole = respond(0, 2200);
  for (let row = 0; row < 2200; row += 7)
    expect(whole.subarray(row * all.length, (row + 1) * all.length)).toEqual(respond(row, row + 1));
});
