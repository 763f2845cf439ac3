// What a set of defects does to a device's failures, by plain three-valued simulation. Nothing is shared with src/.
import { gateValue } from "./brute-force.js";
import { pinName } from "./defects.js";

const X = 0.5;

function ternary(gate, pins) {
  const open = [...pins.keys()].filter((pin) => pins[pin] === X);
  const values = new Set();
  for (let bits = 0; bits < 1 << open.length; bits++) {
    const given = pins.map((value, pin) => (value === X ? (bits >> open.indexOf(pin)) & 1 : value));
    values.add(gateValue({ ...gate, inputs: [...pins.keys()] }, given));
  }
  return values.size === 1 ? [...values][0] : X;
}

/** The outputs, with sites forced and bridges as `[a, joint, b]`. A loop overflows the stack. */
export function outputsUnder(model, row, forced = {}, bridges = []) {
  const known = new Map();
  const driven = (net) => {
    const gate = model.gates.find(({ name }) => name === net);
    if (net in forced || !gate) return forced[net] ?? row[net] ?? X;
    return ternary(
      gate,
      gate.inputs.map((input, pin) => forced[pinName(gate, pin)] ?? carried(input)),
    );
  };
  const joined = (net) => {
    const [a, joint, b] = bridges.find(([a, joint, b]) => a === net || (b === net && joint !== "<-")) ?? [];
    if (!joint) return driven(net);
    return joint === "<-" ? carried(b) : (joint === "&" ? Math.min : Math.max)(driven(a), driven(b));
  };
  const carried = (net) => known.get(net) ?? known.set(net, joined(net)).get(net);
  return model.outputs.map((net) => forced[`${net}->OUTPUT`] ?? carried(net));
}

/** For each row, the `[misses, extras]` of every way in which the candidates' bad gates can act on it. */
export function outcomesOf(model, rows, candidates) {
  const named = (kind) => candidates.filter((one) => one.kind === kind).map(({ name }) => name);
  const stuck = Object.fromEntries(named("stuck-at").map((name) => [name.slice(0, -2), Number(name.at(-1))]));
  const bridges = named("bridge").map((name) => name.split(" "));
  const ways = named("gate").reduce(
    (all, site) => all.flatMap((way) => [way, { ...way, [site]: 0 }, { ...way, [site]: 1 }]),
    [stuck],
  );
  return rows.map((row) => {
    const healthy = outputsUnder(model, row);
    return ways.map((forced) => {
      const counts = [0, 0];
      outputsUnder(model, row, forced, bridges).forEach((value, i) => {
        const other = 1 - row[model.outputs[i]];
        if (value === other) counts[healthy[i] === other ? 0 : 1]++;
      });
      return counts;
    });
  });
}
