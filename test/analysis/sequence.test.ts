import { expect, test } from "vitest";
import { nextMeasurements } from "../../src/analysis/next.js";
import { parseCircuit } from "../../src/formats/netlists/read.js";
import { createDevice } from "../../src/tester/device.js";
import { collect } from "../helpers/environment.js";

const OPTIONS = { sequential: true, initial: 0, faultModel: "stuck-at" };

/** `p` stuck at 1 shows at once on `y`, as `y` stuck does, and on `z` two cycles after all the keys are 1. */
async function advised(keys) {
  const names = Array.from({ length: keys }, (_, i) => `k${i}`);
  const inputs = ["a", ...names].map((net) => `INPUT(${net})`).join("\n");
  const circuit = parseCircuit(
    `${inputs}\nOUTPUT(y)\nOUTPUT(z)\np = DFF(a)\ny = BUF(p)\nm = AND(p, ${names})\nq = DFF(m)\nz = DFF(q)`,
  );
  const row = { a: 0, ...Object.fromEntries(names.map((net) => [net, 0])), y: 1, z: 0 };
  const [result] = await collect(nextMeasurements(circuit, [createDevice(circuit, "d", [row, row])], OPTIONS));
  const responseOf = (isPStuck) => {
    let [p, q, z] = [0, 0, 0];
    return result.sequence.map((values) => {
      const shown = z;
      [p, q, z] = [values.a, (isPStuck ? 1 : p) & Number(names.every((net) => values[net])), q];
      return shown;
    });
  };
  return { result, responses: [true, false].map(responseOf) };
}

test.each([2, 30])("with %i keys, the sequence is short and tells the two apart on its last row", async (keys) => {
  const { result, responses } = await advised(keys);
  expect([result.candidates, result.responses, result.sequence.length]).toEqual([2, 2, 3]);
  expect(responses).toEqual([
    [0, 0, 1],
    [0, 0, 0],
  ]);
});

test("faults that no sequence tells apart are proved so", async () => {
  const circuit = parseCircuit("INPUT(a)\nOUTPUT(y)\nq = DFF(a)\nn = NOT(q)\ny = NOT(n)");
  const [result] = await collect(nextMeasurements(circuit, [createDevice(circuit, "d", [{ a: 0, y: 1 }])], OPTIONS));
  expect([result.candidates, result.indistinguishable, result.sequence]).toEqual([3, true, undefined]);
});
