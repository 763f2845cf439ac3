import fc from "fast-check";
import { parseCircuit } from "../../src/formats/netlists/read.js";
import { createDevice } from "../../src/tester/device.js";
import { evaluate } from "./brute-force.js";

/** `CIRCDIAG_SEED` and `CIRCDIAG_RUNS` (a factor) turn the quick seeded tests into a long hunt. */
export const seeded = (numRuns) => ({
  seed: Number(process.env.CIRCDIAG_SEED ?? 2026),
  numRuns: numRuns * Number(process.env.CIRCDIAG_RUNS ?? 1),
});

const TYPES = ["AND", "NAND", "OR", "NOR", "XOR", "XNOR", "NOT", "BUF", "AND", "NAND", "OR", "NOR", "vdd", "gnd"];
const list = (item, minLength, maxLength) => fc.array(item, { minLength, maxLength, size: "max" });
// Without the usual bias to the ends of a range, which would make most circuits trivial.
const upTo = (max) => fc.noBias(fc.nat(max));

export function circuits(maxGates = 9) {
  const gate = fc.record({ type: upTo(TYPES.length - 1), pins: list(upTo(6), 1, 3), output: upTo(5) });
  return fc.tuple(upTo(3), fc.noBias(list(gate, 1, maxGates))).map(([extraInputs, drawn]) => {
    const inputs = Array.from({ length: extraInputs + 1 }, (_, i) => `i${i}`);
    const nets = [...inputs];
    const gates = drawn.map(({ type: index, pins }, i) => {
      const type = TYPES[index];
      const count = { NOT: 1, BUF: 1, vdd: 0, gnd: 0 }[type] ?? pins.length;
      const read = pins.slice(0, count).map((pin) => nets[nets.length - 1 - (pin % nets.length)]);
      nets.push(`g${i}`);
      return { name: `g${i}`, type, inputs: read };
    });
    const unread = (name) => !gates.some((other) => other.inputs.includes(name));
    const outputs = gates.filter(({ name }, i) => (unread(name) ? drawn[i].output < 5 : drawn[i].output === 0));
    return { inputs, gates, outputs: outputs.length > 0 ? outputs.map(({ name }) => name) : [inputs[0]] };
  });
}

export function benchText({ inputs, outputs, gates }) {
  const gateLine = ({ name, type, inputs: pins }) => `${name} = ${type}${pins.length ? `(${pins.join(", ")})` : ""}`;
  return [
    ...inputs.map((net) => `INPUT(${net})`),
    ...outputs.map((net) => `OUTPUT(${net})`),
    ...gates.map(gateLine),
  ].join("\n");
}

/** Vectors with wrong values, and if asked, unknown inputs, unknown outputs and probes. */
function vectorsFor(model, maxVectors, { unknowns, probes }) {
  const nets = [...model.inputs, ...model.gates.map(({ name }) => name)];
  const cell = fc.record({ bit: upTo(1), wrong: upTo(2), hidden: upTo(5) });
  return fc.noBias(list(list(cell, nets.length, nets.length), 1, maxVectors)).map((rows) =>
    rows.map((cells) => {
      const healthy = evaluate(model, Object.fromEntries(model.inputs.map((net, i) => [net, cells[i].bit])));
      const entries = nets.flatMap((net, i) => {
        const isInput = i < model.inputs.length;
        const isPort = isInput || model.outputs.includes(net);
        const shown = isPort ? !(unknowns && cells[i].hidden === 5) : probes && cells[i].hidden === 5;
        return shown ? [[net, !isInput && cells[i].wrong === 2 ? 1 - healthy[net] : healthy[net]]] : [];
      });
      return Object.fromEntries(entries);
    }),
  );
}

export function cases({ maxGates = 9, maxVectors = 4, unknowns = true } = {}) {
  return fc
    .tuple(circuits(maxGates), fc.boolean(), fc.boolean())
    .chain(([model, hide, probes]) =>
      vectorsFor(model, maxVectors, { unknowns: unknowns && hide, probes }).map((vectors) => ({ model, vectors })),
    );
}

export function load({ model, vectors }) {
  const circuit = parseCircuit(benchText(model));
  return { circuit, device: createDevice(circuit, "device", vectors) };
}

/** Clauses may be empty or tautologies, atoms may occur in none, and any of the three sets may be empty. */
export function theories(maxAtoms = 7) {
  return fc.integer({ min: 0, max: maxAtoms }).chain((count) => {
    const atoms = Array.from({ length: count }, (_, i) => i + 1);
    const literal = fc.tuple(upTo(Math.max(0, count - 1)), upTo(4)).map(([i, sign]) => (sign < 3 ? i + 1 : -i - 1));
    const clause = fc.oneof(
      { arbitrary: fc.constant([]), weight: 1 },
      { arbitrary: fc.noBias(list(literal, 1, 4)), weight: 80 },
    );
    return fc
      .tuple(list(clause, 0, count === 0 ? 0 : 2 * count), list(upTo(3), count, count))
      .map(([clauses, roles]) => ({
        count,
        clauses,
        minimized: atoms.filter((_, i) => roles[i] < 2),
        varying: atoms.filter((_, i) => roles[i] === 2),
        fixed: atoms.filter((_, i) => roles[i] === 3),
      }));
  });
}
