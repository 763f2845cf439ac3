import fc from "fast-check";
import { expect, test } from "vitest";
import { memberName } from "../../src/atpg/faults.js";
import { Grader } from "../../src/atpg/grader.js";
import { Miter } from "../../src/atpg/miter.js";
import { FREE } from "../../src/atpg/mode.js";
import { UNKNOWN } from "../../src/circuit/circuit.js";
import { grade, parseCircuit } from "../../src/index.js";
import { benchText, circuits, seeded } from "../helpers/arbitraries.js";
import { assignments, gateValue } from "../helpers/brute-force.js";
import { pinName } from "../helpers/defects.js";
import { scratch } from "../helpers/environment.js";
import { faultsOf } from "../helpers/stuck-faults.js";
import { contextFor } from "../helpers/theory.js";

const { write } = scratch();

/** Three values, gate by gate: an output is certain if it is the same for all values of the gate's unknown pins. */
function outputsOf(model, vector, forced = {}) {
  const carried = Object.fromEntries(model.inputs.map((net) => [net, forced[net] ?? vector[net]]));
  for (const gate of model.gates) {
    const pins = gate.inputs.map((net, pin) => forced[pinName(gate, pin)] ?? carried[net]);
    const open = [...pins.keys()].filter((pin) => pins[pin] === UNKNOWN);
    const values = new Set(
      assignments(open).map((some) => gateValue({ ...gate, inputs: [...pins.keys()] }, { ...pins, ...some })),
    );
    carried[gate.name] = forced[gate.name] ?? (values.size > 1 ? UNKNOWN : [...values][0]);
  }
  return model.outputs.map((net) =>
    model.inputs.includes(net) ? vector[net] : (forced[`${net}->OUTPUT`] ?? carried[net]),
  );
}

function logOf(model, fault, vectors) {
  const forced = fault ? { [fault.slice(0, -2)]: Number(fault.at(-1)) } : {};
  const wrongIn = (vector) =>
    outputsOf(model, vector, forced).map((value, i) => Number(value + outputsOf(model, vector)[i] === 1));
  return vectors.flatMap(wrongIn).join("");
}

const levels = (choices) => fc.array(fc.constantFrom(...choices), { minLength: 4, maxLength: 4 });
const vectorOf = (model, values) => Object.fromEntries(model.inputs.map((net, i) => [net, values[i]]));

test("with fixed and unknown inputs, the solver parts two faults just where some vector does", () =>
  fc.assert(
    fc.asyncProperty(
      circuits(8),
      levels([FREE, FREE, FREE, UNKNOWN, 0, 1]),
      fc.array(fc.nat(), { minLength: 12, maxLength: 12 }),
      async (model, given, picks) => {
        const circuit = parseCircuit(benchText(model));
        const grader = new Grader(circuit, []);
        const { faults } = grader;
        const inputs = Uint8Array.from(given.slice(0, model.inputs.length));
        using miter = new Miter(
          faults,
          { inputs, observed: [...circuit.outputs].map((net) => grader.nodeOf(net)) },
          await contextFor(),
        );
        const filled = (values) =>
          assignments(model.inputs.filter((_, i) => values[i] === FREE)).map((free) => ({
            ...vectorOf(model, values),
            ...free,
          }));
        const members = picks.map((pick) => faults.members[pick % faults.members.length]);
        for (const [i, member] of members.entries()) {
          const pair = i % 2 ? [member, members[i - 1]] : [member];
          const differ = (vectors) =>
            logOf(model, memberName(faults.circuit, member), vectors) !==
            logOf(model, pair[1] && memberName(faults.circuit, pair[1]), vectors);
          const pattern = await miter.separating(...pair.map((one) => faults.numberOf(one)));
          if (!pattern) expect(differ(filled(inputs))).toBe(false);
          else for (const vector of filled(pattern.inputs)) expect(differ([vector])).toBe(true);
        }
      },
    ),
    seeded(100),
  ));

test("grade counts what is certain, also with unknown inputs and past 32 patterns", () =>
  fc.assert(
    fc.asyncProperty(
      circuits(8),
      fc.array(levels([0, 1, 0, 1, UNKNOWN]), { minLength: 1, maxLength: 40 }),
      async (model, rows) => {
        const vectors = rows.map((row) => vectorOf(model, row));
        const csv = [model.inputs, ...vectors.map((vector) => Object.values(vector).map((value) => "01X"[value]))].join(
          "\n",
        );
        const result = await grade(parseCircuit(benchText(model)), write("rows.csv", `${csv}\n`));
        const logs = new Map(faultsOf(model).map((fault) => [fault, logOf(model, fault, vectors)]));
        const undetected = [...logs.keys()].filter((fault) => !logs.get(fault).includes("1")).sort();
        expect(result.undetected.toSorted()).toEqual(undetected);
        expect(result.instances.flatMap((instance) => instance.undetected).sort()).toEqual(undetected);
        const classes = new Set([...logs.values()].filter((log) => log.includes("1"))).size;
        expect(result).toMatchObject({ patterns: rows.length, detected: logs.size - undetected.length, classes });
      },
    ),
    seeded(100),
  ));
