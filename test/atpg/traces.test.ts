import fc from "fast-check";
import { expect, test } from "vitest";
import { grade, parseCircuit } from "../../src/index.js";
import { circuits, seeded } from "../helpers/arbitraries.js";
import { machineOf } from "../helpers/cycles.js";
import { measure } from "../helpers/defects.js";
import { scratch } from "../helpers/environment.js";
import { faultsOf } from "../helpers/stuck-faults.js";

const { write } = scratch();
const three = fc.array(fc.nat(50), { minLength: 3, maxLength: 3 });

test("a trace is graded as by running each faulty machine through it", () =>
  fc.assert(
    fc.asyncProperty(
      circuits(7),
      three,
      fc.array(fc.nat(1), { minLength: 1, maxLength: 12 }),
      fc.nat(1),
      async (model, picks, bits, initial) => {
        const machine = machineOf(model, picks);
        const [input] = machine.inputs;
        // Each flip-flop is a gate that shows its state, and takes its data through a pin of its own.
        const takers = machine.flipFlops.map(({ name, data }) => ({ name: `${name}+`, type: "BUF", inputs: [data] }));
        const cut = {
          ...machine,
          inputs: [input, ...machine.flipFlops.map(({ name }) => `${name}'`)],
          gates: [...machine.gates, ...takers],
        };
        const outputsUnder = (forced) => {
          let state = Object.fromEntries(machine.flipFlops.map(({ name }) => [`${name}'`, initial]));
          return bits
            .map((bit) => {
              const values = measure(cut, { ...state, [input]: bit }, forced);
              state = Object.fromEntries(machine.flipFlops.map(({ name }) => [`${name}'`, values[`${name}+`]]));
              return machine.outputs.map((net) => values[net]);
            })
            .join();
        };
        const faults = faultsOf(cut).filter((fault) => !/^[^>]*['+]\/|'->/.test(fault));
        const logs = faults.map((fault) => outputsUnder({ [fault.slice(0, -2)]: Number(fault.at(-1)) }));
        const healthy = outputsUnder({});
        const result = await grade(parseCircuit(machine.text), write("trace.csv", `${[input, ...bits].join("\n")}\n`), {
          sequential: true,
          initial,
        });
        expect(result.undetected.toSorted()).toEqual(
          faults
            .filter((_, i) => logs[i] === healthy)
            .map((fault) => fault.replace("+", ""))
            .sort(),
        );
        expect(result).toMatchObject({
          patterns: bits.length,
          faults: faults.length,
          classes: new Set([healthy, ...logs]).size - 1,
        });
      },
    ),
    seeded(100),
  ));

test("from an unknown start, only a certain difference counts", async () => {
  const circuit = parseCircuit("INPUT(a)\nOUTPUT(q)\nd = AND(a, q)\nq = DFF(d)\n");
  const { undetected } = await grade(circuit, write("clear.csv", "a\n0\n0\n"), { sequential: true });
  expect(undetected.filter((fault) => /^[ad]\/1/.test(fault))).toEqual(["a/1"]);
});
