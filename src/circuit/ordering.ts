import type { InputError } from "../support/errors.js";
import { didYouMean } from "../support/suggest.js";
import { listed, printable } from "../support/words.js";
import type { Loops } from "./circuit.js";
import type { Draft } from "./draft.js";

/**
 * Depth first with a stack of our own, since netlists are deeper than the call stack. Keeps the file's order. A wire that
 * closes a loop gets a new input in place of its net. The numbers in `loops` are the draft's.
 */
export function topologicalOrder(draft: Draft): { order: number[]; loops?: Loops } {
  const [NEW, OPEN, DONE] = [0, 1, 2];
  const state = new Uint8Array(draft.names.length);
  const nextPin = new Int32Array(draft.names.length);
  const order: number[] = [];
  for (const net of draft.inputs) state[net] = DONE;
  const held = new Map<number, number>();
  let loop: Omit<Loops, "cuts"> | undefined;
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
      const pin = draft.firstPin.data[net] + nextPin[net]++;
      const input = draft.pins.data[pin];
      if (state[input] === OPEN) {
        loop ??= described(draft, path.slice(path.indexOf(input)));
        if (!held.has(input)) held.set(input, draft.unnamedNet());
        draft.pins.data[pin] = held.get(input) as number;
      }
      if (!draft.isDriven(input)) throw undriven(draft, input, path);
      if (state[input] === NEW) path.push(input);
    }
  }
  for (const net of draft.outputs.values()) if (!draft.isDriven(net)) throw undriven(draft, net, []);
  for (const net of held.values()) draft.input(net);
  const cuts = Array.from(held, ([net, input]) => ({ net, held: input }));
  return { order: draft.inputs.concat(order), loops: loop && { ...loop, cuts } };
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

function described(draft: Draft, path: readonly number[]): Omit<Loops, "cuts"> {
  const named = path.filter((id) => draft.names[id]);
  const names = [...named.slice(0, 1), ...named.toReversed()].map((id) => printable(draft.names[id]));
  const { file = draft.file, line, column } = draft.positionOf(named[0] ?? path[0]);
  return { first: listed(names, 12, " -> "), place: { file, line, column } };
}
