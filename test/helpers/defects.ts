// Pins and bridges, the slow and obvious way. Nothing here is shared with src/.
import { gateValue } from "./brute-force.js";

const readersOf = (model, net) => model.gates.flatMap(({ inputs }) => inputs.filter((input) => input === net)).length;
const isPort = (model, net) => model.outputs.includes(net) && !model.inputs.includes(net);
const branches = (model, net) => readersOf(model, net) + Number(isPort(model, net)) > 1;

export function pinName({ name, inputs }, pin) {
  const repeat = inputs.slice(0, pin + 1).filter((net) => net === inputs[pin]).length;
  return `${inputs[pin]}->${name}${repeat > 1 ? `#${repeat}` : ""}`;
}

export const netsOf = (model) => [...model.inputs, ...model.gates.map(({ name }) => name)];

export const sitesOf = (model) => [
  ...netsOf(model),
  ...model.gates.flatMap((gate) => gate.inputs.flatMap((net, pin) => (branches(model, net) ? pinName(gate, pin) : []))),
  ...model.outputs.filter((net) => isPort(model, net) && branches(model, net)).map((net) => `${net}->OUTPUT`),
];

/** What a tester would measure on each net, with some sites forced. */
export function measure(model, inputs, forced = {}) {
  const carried = Object.fromEntries(model.inputs.map((net) => [net, forced[net] ?? inputs[net]]));
  const measured = Object.fromEntries(model.inputs.map((net) => [net, inputs[net]]));
  for (const gate of model.gates) {
    const pins = gate.inputs.map((net, pin) => forced[pinName(gate, pin)] ?? carried[net]);
    carried[gate.name] = forced[gate.name] ?? gateValue({ ...gate, inputs: [...pins.keys()] }, pins);
    measured[gate.name] = forced[`${gate.name}->OUTPUT`] ?? carried[gate.name];
  }
  return measured;
}

function feeds(model, from, to) {
  const gate = model.gates.find(({ name }) => name === to);
  return from === to || (gate?.inputs.some((input) => feeds(model, from, input)) ?? false);
}

/** Every bridge that closes no loop, by name: the sites that it forces, given the healthy values. */
export function bridgesOf(model) {
  const nets = netsOf(model);
  const bridges = new Map();
  for (const [i, a] of nets.entries()) {
    for (const [j, b] of nets.entries()) {
      if (feeds(model, a, b)) continue;
      bridges.set(`${a} <- ${b}`, (values) => ({ [a]: values[b] }));
      if (i > j || feeds(model, b, a)) continue;
      bridges.set(`${a} & ${b}`, (values) => ({ [a]: values[a] & values[b], [b]: values[a] & values[b] }));
      bridges.set(`${a} | ${b}`, (values) => ({ [a]: values[a] | values[b], [b]: values[a] | values[b] }));
    }
  }
  return bridges;
}
