// Pairs of a draft and a golden design that differs in structure. Nothing here is shared with src/.
import fc from "fast-check";
import { circuits } from "./arbitraries.js";
import { assignments, evaluate } from "./brute-force.js";

const SWAPS = {
  AND: "OR",
  OR: "XOR",
  NAND: "NOR",
  NOR: "XNOR",
  XOR: "NAND",
  XNOR: "AND",
  NOT: "BUF",
  BUF: "NOT",
  vdd: "gnd",
  gnd: "vdd",
};

/** Every input vector, with the model's outputs. */
export const truthTable = (model) =>
  assignments(model.inputs).map((inputs) => {
    const values = evaluate(model, inputs);
    return { ...inputs, ...Object.fromEntries(model.outputs.map((net) => [net, values[net]])) };
  });

/** The same function as a sum of products. */
export function twoLevel(model) {
  const gates = model.inputs.map((net) => ({ name: `not_${net}`, type: "NOT", inputs: [net] }));
  const table = truthTable(model);
  for (const [i, row] of table.entries())
    gates.push({ name: `m${i}`, type: "AND", inputs: model.inputs.map((net) => (row[net] ? net : `not_${net}`)) });
  for (const name of model.outputs.filter((net) => !model.inputs.includes(net))) {
    const inputs = table.flatMap((row, i) => (row[name] ? `m${i}` : []));
    gates.push({ name, type: inputs.length > 0 ? "OR" : "gnd", inputs });
  }
  return { ...model, gates };
}

/** The draft has up to three wrong gates or wires. */
export const pairs = (maxGates) =>
  fc.tuple(circuits(maxGates), fc.array(fc.tuple(fc.nat(50), fc.nat(50)), { maxLength: 3 })).map(([right, errors]) => {
    const gates = right.gates.slice();
    for (const [place, wire] of errors) {
      const at = place % gates.length;
      const nets = [...right.inputs, ...gates.slice(0, at).map(({ name }) => name)];
      const { type, inputs } = gates[at];
      const change =
        wire % 2 && inputs.length > 0 ? { inputs: inputs.with(0, nets[wire % nets.length]) } : { type: SWAPS[type] };
      gates[at] = { ...gates[at], ...change };
    }
    return { draft: { ...right, gates }, golden: twoLevel(right), table: truthTable(right) };
  });
