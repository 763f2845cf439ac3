// Circuits with memory, and their diagnoses over sets of states. Nothing here is shared with src/.
import fc from "fast-check";
import { benchText, circuits } from "./arbitraries.js";
import { agrees, assignments, evaluate } from "./brute-force.js";

/** Some inputs of a drawn circuit become flip-flops. Each is a buffer of its state, which is the input `NAME'`. */
export function machineOf(model, picks) {
  const flipFlops = model.inputs
    .slice(1)
    .map((name, i) => ({ name, data: model.gates[picks[i] % model.gates.length].name }));
  const inputs = model.inputs.slice(0, 1);
  const buffers = flipFlops.map(({ name }) => ({ name, type: "BUF", inputs: [`${name}'`] }));
  const lines = flipFlops.map(({ name, data }) => `${name} = DFF(${data})`);
  const text = [benchText({ ...model, inputs }), ...lines].join("\n");
  return { ...model, inputs, gates: [...buffers, ...model.gates], flipFlops, text };
}

const stateNames = ({ flipFlops }) => flipFlops.map(({ name }) => `${name}'`);
const nextState = ({ flipFlops }, values) =>
  Object.fromEntries(flipFlops.map(({ name, data }) => [`${name}'`, values[data]]));

/** `ways` gives for each cycle what the faulty gates may be forced to. Returns the first cycle that no state survives, or -1. */
export function deadCycle(machine, rows, initial, ways) {
  let states = assignments(stateNames(machine)).filter(
    (state) => initial === "X" || Object.values(state).every((bit) => bit === initial),
  );
  for (const [cycle, row] of rows.entries()) {
    const next = new Map();
    for (const state of states) {
      for (const inputs of assignments(machine.inputs)) {
        for (const forced of ways(cycle)) {
          const values = evaluate(machine, { ...state, ...inputs }, forced);
          if (agrees(values, row)) next.set(JSON.stringify(nextState(machine, values)), nextState(machine, values));
        }
      }
    }
    states = [...next.values()];
    if (states.length === 0) return cycle;
  }
  return -1;
}

/** Traces of a machine with up to two gates stuck, with some values hidden and now and then one inverted. */
export function traces(maxGates = 5) {
  const numbers = (count) => fc.noBias(fc.array(fc.noBias(fc.nat(839)), { minLength: count, maxLength: count }));
  return fc
    .tuple(circuits(maxGates), numbers(3), numbers(200), fc.constantFrom(0, 1, "X"))
    .map(([model, picks, noise, initial]) => {
      const machine = machineOf(model, picks);
      const draw = (bound) => noise.pop() % bound;
      noise = [...noise, ...noise, ...noise];
      const stuck = Object.fromEntries(
        Array.from({ length: draw(3) }, () => [machine.gates[draw(machine.gates.length)].name, draw(2)]),
      );
      const isNoisy = draw(2);
      const runs = Array.from({ length: 1 + draw(2) }, () => {
        let state = Object.fromEntries(stateNames(machine).map((name) => [name, initial === "X" ? draw(2) : initial]));
        return Array.from({ length: 1 + draw(7) }, () => {
          const values = evaluate(machine, { ...state, [machine.inputs[0]]: draw(2) }, stuck);
          state = nextState(machine, values);
          const probe = isNoisy ? [machine.gates[draw(machine.gates.length)].name] : [];
          const shown = [...machine.inputs, ...machine.outputs, ...probe].filter(() => !isNoisy || draw(6) > 0);
          return Object.fromEntries(
            shown.map((net) => [net, isNoisy && draw(10) === 0 ? 1 - values[net] : values[net]]),
          );
        });
      });
      return { machine, runs, initial };
    });
}
