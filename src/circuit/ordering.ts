import type { InputError } from "../support/errors.js";
import { didYouMean } from "../support/suggest.js";
import { listed, printable } from "../support/words.js";
import type { Draft } from "./draft.js";

/** Depth first with a stack of our own, since netlists are deeper than the call stack. Keeps the file's order. */
export function topologicalOrder(draft: Draft): number[] {
  const [NEW, OPEN, DONE] = [0, 1, 2];
  const state = new Uint8Array(draft.names.length);
  const nextPin = new Int32Array(draft.names.length);
  const order = [...draft.inputs];
  for (const net of order) state[net] = DONE;
  // Gates go first so that an error below a helper can name the gate that it belongs to.
  const nodes = draft.nodes.view();
  const path: number[] = [];
  for (let i = 0; i < 2 * nodes.length; i++) {
    const start = nodes[i % nodes.length];
    if (state[start] === NEW && (i >= nodes.length || draft.names[start])) path.push(start);
    while (path.length > 0) {
      const net = path[path.length - 1];
      state[net] = OPEN;
      if (nextPin[net] === draft.pinCount.data[net]) {
        state[net] = DONE;
        order.push(path.pop() as number);
        continue;
      }
      const input = draft.pins.data[draft.firstPin.data[net] + nextPin[net]++];
      if (state[input] === OPEN) throw cycle(draft, path.slice(path.indexOf(input)));
      if (!draft.isDriven(input)) throw undriven(draft, input, path);
      if (state[input] === NEW) path.push(input);
    }
  }
  for (const net of draft.outputs.values()) if (!draft.isDriven(net)) throw undriven(draft, net, []);
  return order;
}

export function outputCone(draft: Draft): Uint8Array {
  const marked = new Uint8Array(draft.names.length);
  const pending = [...draft.outputs.values()];
  for (let net = pending.pop(); net !== undefined; net = pending.pop()) {
    if (marked[net]) continue;
    marked[net] = 1;
    for (let i = 0; i < draft.pinCount.data[net]; i++) pending.push(draft.pins.data[draft.firstPin.data[net] + i]);
  }
  return marked;
}

function undriven(draft: Draft, net: number, path: readonly number[]): InputError {
  const reader = path.findLast((id) => draft.names[id]);
  const name = printable(draft.names[net]);
  const who = reader === undefined ? "" : printable(draft.gateNames.get(reader) ?? draft.names[reader]);
  const pin = reader === undefined ? undefined : draft.pinInto(path[path.length - 1], net);
  const cell = pin ? printable(` (${draft.types[reader as number]} pin ${pin})`) : "";
  const fault = who
    ? `gate ${who}${cell} reads net ${name}, which nothing drives.`
    : `nothing drives the output ${name}.`;
  const driven = draft.names.filter((text, id) => text && id !== reader && draft.isDriven(id));
  return draft.error(fault + didYouMean(draft.names[net], driven), draft.positionOf(net));
}

function cycle(draft: Draft, path: readonly number[]): InputError {
  const named = path.filter((id) => draft.names[id]);
  const names = [...named.slice(0, 1), ...named.toReversed()].map((id) => printable(draft.names[id]));
  return draft.error(`the gates form a cycle: ${listed(names, 12, " -> ")}`, draft.positionOf(named[0] ?? path[0]));
}
